/* What a user wants measured, whether it came from a file or from a command line.
 * A pool owns everything. Paths and arguments may hold any bytes, not only UTF-8. */
#pragma once

#include "experiments/plan/ce_list.h"
#include "plots/report/requests.h"
#include "sim/sim.h"
#include "support/texts.h"

typedef struct {
    const char *file;
    const char *name;   /* NULL to name it after its file. */
    const char *expect; /* Its whole output; NULL if that is not checked. */
    Texts arguments;
} ProgramEntry;

/* One of several named alternatives, such as "fifo" and "lazy". */
typedef struct {
    const char *name;
    Texts overrides;
    Texts arguments;
    json_t *as_given; /* The same in the file's order, which results.json repeats. */
} Condition;

typedef struct {
    const char *key; /* A machine key, or "argument". */
    Texts values;
} Variation;

typedef struct {
    RequestSource source; /* Its path is NULL for a command line. */
    json_t *as_given;     /* Any title, description, charts and comparisons, for results.json. */
    LIST(ProgramEntry) programs;
    Texts machines;  /* Names or paths. */
    Texts overrides; /* KEY=VALUE, for every point. */
    LIST(Condition) conditions;
    LIST(Variation) variations;
    Texts arguments; /* For every program, after all others. */
    LIST(int64_t) seeds;
    bool has_ces; /* If not, each machine runs on 1 to all of its CEs. */
    CeList ces;
    Baseline baseline;
    bool no_explain; /* Its speedup curves get no diagnosis. */
    Engine engine;
    Cycles max_cycles;
} Experiment;

/* The experiments that one command carries out. */
typedef struct {
    json_t *as_given; /* A suite file's title and description; NULL for a lone experiment. */
    LIST(Experiment) experiments;
} Suite;

/* These check a machine key and its values. The problem does not say where they came from. */
bool experiment_add_override(Pool *pool, Texts *overrides, const char *key, const char *value,
                             Problem *problem);
bool experiment_add_variation(Pool *pool, Experiment *experiment, const char *key, Texts values,
                              Problem *problem);

/* The same for KEY=A,B,... A backslash makes a comma part of a value. */
bool experiment_parse_variation(Pool *pool, Experiment *experiment, const char *text,
                                Problem *problem);

/* The text as results.json can hold it (see json_file_string). */
const char *text_as_utf8(Pool *pool, const char *text);

/* A file's name without its directory and its ending. */
const char *path_stem(Pool *pool, const char *path);
