/* The causes of slowness, and the changes of the machine that remove them. */
#pragma once

#include "interp/run.h"

typedef enum {
#define CAUSE(enumerator, ...) enumerator,
#include "experiments/diagnose/causes.def"
#undef CAUSE
    CAUSE_COUNT,
} Cause;

typedef struct {
    const char *name;
    const char *limit;
    const char *meaning;
    const char *advice;
} CauseWords;

extern const CauseWords cause_words[CAUSE_COUNT];

typedef struct {
    Cause cause;
    const char *const *settings; /* As for --set, up to a NULL. */
    bool affects_one_ce;
    bool is_of_memory;
    /* The most cycles, over all CEs, that the removal could save directly. */
    Cycles (*at_stake)(const Machine *machine, const RunResult *run);
} Removal;

enum {
    REMOVAL_COUNT = 7
};

extern const Removal removals[REMOVAL_COUNT];

/* `settings` may be NULL. */
Machine machine_with(const Machine *machine, const char *const *settings);
