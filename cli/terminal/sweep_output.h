/* What `sweep` and `merge` do with the outcomes: the result files, the table and the messages. */
#pragma once

#include "experiments/sweep/gather.h"

/* Writes and prints the results, and returns the exit code. */
int sweep_output_present(Pool *pool, const char *folder, Plan *plan, const Outcome *outcomes,
                         bool quiet);

/* For a shard: prints only what failed, and returns the exit code. */
int sweep_output_failures(Pool *pool, Plan *plan, const Outcome *outcomes);

/* Prints the text on standard output, and frees it. `what` names it if that fails. */
bool sweep_output_print(Buffer *text, const char *what, Problem *problem);
