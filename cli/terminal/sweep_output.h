/* What `sweep` and `merge` do with outcomes: the result files, the table and the messages. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"
#include "support/status.h"

/* Finds out before long work whether the result files can be written. */
bool sweep_output_prepare(const char *folder, const json_t *outline, Problem *problem);

/* Writes and prints the results, and returns the exit code. */
int sweep_output_present(const char *folder, const json_t *outline, const json_t *outcomes,
                         bool quiet);

/* For a shard: prints only what failed, and returns the exit code. */
int sweep_output_failures(const json_t *outline, const json_t *outcomes);

/* Appends the line that --list has for a run, without its end. */
void sweep_output_describe_run(Buffer *out, const json_t *outline, size_t index);
