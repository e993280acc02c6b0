/* The summary that is printed after a run, for people to read. Scripts should use --stats
 * instead. */
#pragma once

#include "interp/run.h"
#include "support/buffer.h"

/* Appends whole lines: the simulated time, the use of each CE and the processes. */
void summary_format(const RunRequest *request, const RunResult *result, Buffer *text);

/* The `describe_form` of a ReplOptions. */
void summary_of_form(Buffer *text, const Ce *ce, const Machine *machine, Cycles cycles,
                     uint64_t processes);

/* With commas between the thousands. */
void append_grouped(Buffer *text, uint64_t number);
