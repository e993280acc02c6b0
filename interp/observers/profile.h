/* What profiling a run gives: the cycles of each line of the program, in each calling context. */
#pragma once

#include "sim/ce.h"

/* The activities that a line can cause: all but idling. */
enum {
    BUSY_ACTIVITY_COUNT = ACTIVITY_IDLE
};

typedef struct {
    Cycles spent[BUSY_ACTIVITY_COUNT];
    Cycles span;    /* Zero until whoever knows the critical path adds its Stretches. */
    Cycles held;    /* The cycles spent inside its exclusive closure, or with the mutex it locks. */
    uint64_t tasks; /* Processes and lazy futures that it made. */
} LineCounts;

/* Entry 0 is the root, which has what no line caused. Callers come before their callees. */
typedef struct {
    uint32_t caller;
    char *file; /* NULL for the root. */
    uint32_t line;
    uint32_t column;
    char *procedure; /* Its name, or NULL. */
    uint32_t procedure_line;
    uint32_t procedure_column;
    bool uses_atomics;
    LineCounts whole;
    LineCounts measured; /* Inside `measure`. */
} ProfiledLine;

/* The work and memory time of one context between two events of one CE. */
typedef struct {
    int64_t event; /* The later one: see event_key in traces/format/event.h. */
    Cycles cycles;
    uint32_t context;
    bool measured;
} Stretch;

typedef struct {
    ProfiledLine *lines;
    size_t line_count;
    Stretch *stretches;
    size_t stretch_count;
    bool has_measure;
} Profile;

typedef struct {
    bool keeps_stretches;
    const char *hastened_file; /* With `hastened_line`: the line whose work costs half, or NULL. */
    uint32_t hastened_line;
} ProfileOptions;

void profile_free(Profile *profile);
