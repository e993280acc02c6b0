/* What `paisim explore` prints. */
#pragma once

#include "cli/arguments/program.h"
#include "experiments/explore/explore.h"

/* Runs the outcomes that it lists once more, to say which accesses led to them. */
void report_outcomes(Buffer *out, Trials *trials, const Findings *findings, size_t max_listed);

/* The totals, and which schedules the search has covered. */
void report_coverage(Buffer *out, const Trials *trials, const Findings *findings, bool random);

/* The command that runs an outcome again. `input_path` may be NULL. */
void report_command(Buffer *out, const Program *program, const Outcome *outcome,
                    const char *input_path);
