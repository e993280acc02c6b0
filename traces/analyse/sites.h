/* The source lines that a trace mentions, numbered, each with the totals that are charged to it. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "support/buffer.h"

typedef struct {
    char *role; /* A construct such as "future"; "before" or "after" for the main process. */
    char *file; /* Empty when the place is not known. */
    int64_t line;

    int64_t critical;  /* Cycles of the critical path. */
    int64_t processes; /* Made here. */
    int64_t work;
    int64_t least_work;
    int64_t most_work;
    int64_t wasted;
    int64_t waits; /* For the futures made here. */
    int64_t waited;
} Site;

/* Site 0 is the start of the program. */
typedef struct {
    Site *items;
    uint32_t count;
    json_t *numbers;
    Buffer key;
} Sites;

void sites_init(Sites *sites);
void sites_free(Sites *sites);

/* `at` is "file:line:column", or empty. May move `items`. */
uint32_t sites_number(Sites *sites, const char *role, const char *at);
