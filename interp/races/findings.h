/* The races of a run. They lie in the arena, so that they outlive the CEs. */
#pragma once

#include <jansson.h>

#include "interp/object/context.h"
#include "interp/races/tasks.h"

enum {
    LINEAGE_LENGTH = 6
};

/* One of a race's two accesses. */
typedef struct {
    Position at;
    Access access;
    uint32_t task;
    size_t birth_count;
    Birth births[LINEAGE_LENGTH]; /* Of the task, of its maker, and so on. */
} Side;

typedef struct Race {
    struct Race *next;
    Side first;
    Side second;
    const char *type; /* "variable", or the object's. */
    const char *name; /* A variable's, or NULL. */
    Position made_at; /* An object's, or none. */
} Race;

Side describe_side(const Tasks *tasks, uint32_t task, Position at, Access access);

/* The list as `paisim races --json` gives it. */
json_t *races_to_json(const Race *first);
