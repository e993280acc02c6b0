/* The commands. Each gets its own name as argv[0] and returns the exit code. */
#pragma once

#include "interp/run.h"
#include "support/status.h"

int command_run(int argc, char **argv);
int command_repl(int argc, char **argv);
int command_replay(int argc, char **argv);
int command_sweep(int argc, char **argv);
int command_merge(int argc, char **argv);
int command_plot(int argc, char **argv);
int command_export(int argc, char **argv);
int command_explore(int argc, char **argv);
int command_explain(int argc, char **argv);
int command_profile(int argc, char **argv);
int command_races(int argc, char **argv);
int command_view(int argc, char **argv);
int command_machines(int argc, char **argv);

/* Prints "paisim: TEXT" to standard error and returns the problem's exit code. */
int command_fail(const Problem *problem);

/* Prints a run's warnings and its problem, if any, and returns the problem's exit code. Does not
 * return if a signal ended the run. */
int command_report_run(const RunResult *run);
