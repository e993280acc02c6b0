/* One run that a sweep is to make, and the key under which its outcome is stored. */
#pragma once

#include "experiments/plan/digest.h"
#include "interp/config/machine.h"
#include "sim/sim.h"
#include "support/texts.h"

typedef struct {
    const char *path;
    Buffer text;
    Digest digest; /* Of the text. */
} ProgramText;

typedef struct {
    /* How --list and plan.json describe the run. The names are those of its first use. */
    const char *key;
    const char *experiment;
    const char *curve;
    int64_t ces;
    int64_t seed;
    bool sequential;

    /* What it takes to make the run, which a plan that was read from plan.json lacks. */
    const ProgramText *program;
    Texts arguments;
    const Machine *machine;
    Engine engine;
    Cycles max_cycles;
    bool is_checked;   /* Some point expects a certain output, so the output is recorded. */
    bool is_diagnosed; /* It is the first run of a point that gets a diagnosis. */
} PlannedRun;

/* The digest of the code of the built-in PaiLisp files. */
Digest planned_run_library(void);

/* The digest of all that the outcome depends on, apart from what the program reads as it runs. */
Digest planned_run_key(const PlannedRun *run, const Digest *library);

/* Appends the line that --list has for the run with this index. */
void planned_run_describe(Buffer *out, const PlannedRun *run, size_t index);

/* The "timing" of the engine's results. */
const char *timing_of(Engine engine);
