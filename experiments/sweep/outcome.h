/* What came of one run of a sweep. It is sent between OS processes, and stored, as an object:
 *
 *   status, error   the exit code and, unless that is 0, the message
 *   stats, warnings if the status is 0
 *   output          {digest, start} of what it printed, if the run is checked
 *   inputs          {source, name, digest} for each file and variable that it read
 *   diagnosis       if one was made; as in results.json
 *   build           tells the paisim executable that made it from others
 *   unrepeatable    true if it changed files, or read something that `inputs` cannot hold
 *   lost            true if the host failed, so that the outcome says nothing about the program */
#pragma once

#include <stdint.h>

#include "support/pool.h"

/* All zero for a run that has not been made, such as one of another shard. */
typedef struct {
    json_t *json; /* The stored form, into which the other fields point. */
    int status;
    const char *error;    /* NULL if the status is 0. */
    const char *warnings; /* May be NULL. */
    json_t *stats;        /* NULL unless the status is 0. */
    json_t *diagnosis;    /* May be NULL. */
    int64_t measured_cycles;
    bool is_lost;
} Outcome;

Outcome outcome_from_json(json_t *json);

/* A new "output" for a run that prints these bytes. Final line ends do not count. */
json_t *outcome_describe_output(const char *bytes, size_t length);

/* NULL if the run printed `expect`, and otherwise the message. */
const char *outcome_check_output(Pool *pool, const Outcome *outcome, const char *expect);

/* Whether two outcomes of one run have the same status, statistics and output. */
bool outcomes_agree(const Outcome *left, const Outcome *right);

/* Whether the run found in its files and variables what earlier runs found. `seen` is an object,
 * empty at first, in which this keeps what they found. */
bool outcome_inputs_agree(const Outcome *outcome, json_t *seen);
