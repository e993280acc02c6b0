/* What a user wants measured, whether it came from a file or from a command line.
 *
 * Lists are JSON, for the sake of its reference counts. A *text* is a string of any bytes. */
#pragma once

#include <jansson.h>

#include "experiments/plan/ce_list.h"
#include "sim/sim.h"
#include "support/json_file.h"

typedef enum {
    BASELINE_ONE_CE,
    BASELINE_SEQUENTIAL,
    BASELINE_NONE,
} Baseline;

#define BASELINE_NAMES "one-ce|sequential|none"

typedef struct {
    char *path;         /* Of its file; NULL for a command line. */
    JsonFile file;      /* For the lines of later messages. */
    json_t *about;      /* Any of "title", "description", "charts" and "comparisons". */
    json_t *programs;   /* Objects: "file", and any of "name", "arguments" and "expect". */
    json_t *machines;   /* Names or paths. */
    json_t *overrides;  /* KEY=VALUE, for every point. */
    json_t *conditions; /* Objects: "name", and any of "set" (as `overrides`) and "arguments". */
    json_t *variations; /* From a machine key or "argument" to its values as texts. */
    json_t *arguments;  /* For every program, after all others. */
    json_t *seeds;
    bool has_ces; /* If not, each machine runs on 1 to all of its CEs. */
    CeList ces;
    Baseline baseline;
    Engine engine;
    Cycles max_cycles;
} Experiment;

/* What one command carries out. */
typedef struct {
    json_t *suite; /* Any of "title" and "description"; NULL for a lone experiment. */
    Experiment *experiments;
    size_t count;
} Study;

/* The new experiment has empty lists, and stays in place until the next is added. */
Experiment *study_add(Study *study);
void study_free(Study *study);

/* These check a machine key and its value. The problem does not say where they came from. */
bool experiment_add_override(json_t *overrides, const char *key, const char *value,
                             Problem *problem);
bool experiment_add_variation(Experiment *experiment, const char *key, const json_t *values,
                              Problem *problem);

/* Reads KEY=A,B,... */
bool experiment_parse_variation(Experiment *experiment, const char *text, Problem *problem);

/* The text under a key, or NULL. */
const char *member_text(const json_t *object, const char *key);
