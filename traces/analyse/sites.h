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
    int64_t column; /* Of the first event there. */

    int64_t critical;  /* Cycles of the critical path. */
    int64_t processes; /* Made here. */
    int64_t work;
    int64_t min_work;
    int64_t max_work;
    int64_t wasted;
    int64_t waits; /* For the futures made here. */
    int64_t waited;

    /* These two cover what the Balance does. */
    double idle_share; /* Of the idle CE cycles while its processes ran. */
    int64_t useless;   /* The work of its processes that were killed, left over or never forced. */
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

/* "FILE:LINE:COLUMN", or JSON's null if the position is not known. */
json_t *site_place(const Site *site);

/* A line of a text, counted from 1, without the blanks around it. NULL if it is not UTF-8. */
json_t *line_of_text(const char *text, int64_t line);
