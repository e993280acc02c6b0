/* A site is a source line together with a construct on it, such as the `future` at fib.scm:6. The
 * analysis numbers the sites that a trace mentions, and adds up its figures for each. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "support/buffer.h"

typedef struct {
    char *role; /* A construct such as "future"; "before" or "after" for the main process. */
    char *file; /* Empty when the position is not known. */
    int64_t line;

    int64_t critical;  /* Cycles of the critical path. */
    int64_t processes; /* Made here. */
    int64_t work;
    int64_t min_work;
    int64_t max_work;
    int64_t wasted;
    int64_t waits; /* For the futures made here. */
    int64_t waited;
} Site;

/* Site 0 is the start of the program. */
typedef struct {
    Site *items;
    uint32_t count;
    json_t *numbers; /* From "ROLE FILE:LINE" to the index in `items`. */
    Buffer key;      /* Reused for each look-up. */
} Sites;

void sites_init(Sites *sites);
void sites_free(Sites *sites);

/* Finds or adds a site. `at` is "file:line:column", or empty. May move `items`. */
uint32_t sites_number(Sites *sites, const char *role, const char *at);
