/* What a user wants measured, and the runs that this comes to. The order of the runs depends on
 * the experiment alone: by program, then by varied values, then by CEs. */
#pragma once

#include <jansson.h>

#include "experiments/ce_list.h"
#include "sim/sim.h"
#include "support/buffer.h"

typedef struct {
    const char *const *items;
    size_t count;
} Texts;

typedef struct {
    Texts programs; /* Paths. */
    Texts arguments;
    Machine machine;
    Texts overrides;  /* The KEY=VALUE that have been applied to the machine. */
    Texts variations; /* Each is KEY=A,B,... for a machine key or `argument`. */
    CeList ces;
    Engine engine;
    int64_t seed;
    Cycles max_cycles;
} Experiment;

typedef struct {
    const char *path;
    Buffer name; /* The stem, or the path if another program has the same stem. */
    Buffer text;
} PlannedProgram;

/* One combination of the varied values. */
typedef struct {
    Machine machine;
    json_t *settings; /* From key to value, as text. */
    json_t *argument; /* The value of the key `argument`, owned by `settings`; or NULL. */
} Variant;

typedef struct {
    const PlannedProgram *program;
    const Variant *variant;
    uint32_t ces;
    size_t baseline; /* The index of the same run on 1 CE, which comes no later. */
    bool listed;     /* False for a baseline that is not itself a point. */
} PlannedRun;

typedef struct {
    const Experiment *experiment;
    PlannedProgram *programs;
    Variant *variants;
    size_t variant_count;
    PlannedRun *runs;
    size_t run_count;
} Plan;

/* Reads the programs and checks every machine, so that no mistake shows only after a long wait.
 * The caller frees `plan` even on failure, which has STATUS_USAGE. */
bool plan_create(const Experiment *experiment, Plan *plan, Problem *problem);
void plan_free(Plan *plan);

Machine planned_machine(const PlannedRun *run);
void planned_append_curve_name(Buffer *out, const PlannedRun *run);
