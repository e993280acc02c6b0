/* One run that a sweep is to make, and the key under which its outcome is kept. */
#pragma once

#include <jansson.h>

#include "interp/config/machine.h"
#include "sim/sim.h"

typedef struct {
    json_t *key;       /* The digest of all that the outcome depends on, but files it reads. */
    json_t *path;      /* Of the program. */
    json_t *text;      /* Of the program. */
    json_t *arguments; /* Texts. */
    Machine machine;
    Engine engine;
    int64_t seed;
    Cycles max_cycles;
    bool is_checked; /* Some point has an expected output. */
} PlannedRun;

/* The digest of the built-in PaiLisp files. */
json_t *planned_run_library(void);

/* A new key. The digests of the library and of the run's text are given, as many runs share them.
 */
json_t *planned_run_key(const PlannedRun *run, json_t *library, json_t *text_digest);

void planned_run_free(PlannedRun *run);

/* The "timing" of the engine's results. */
const char *timing_of(Engine engine);
