/* Finds in a profile the line to blame for a cause. Only what lies inside `measure` counts, if the
 * run has one. Each function returns "FILE:LINE:COLUMN", or JSON's null if no line qualifies. */
#pragma once

#include <jansson.h>

#include "interp/run.h"

typedef enum {
    MOST_TASKS,
    MOST_GARBAGE,
    MOST_HELD,     /* As an exclusive closure. */
    MOST_SPINNING, /* On atomic objects. */
    MOST_MEMORY,   /* With the time that the runtime spins for it. */
} Measure;

/* The measure of each line, as an object from "FILE:LINE" to [its place, its amount]. */
json_t *amounts_by_line(const Profile *profile, Measure measure);

/* The line with the greatest amount, or whose amount most exceeds that in `without`, which may be
 * NULL. */
json_t *place_of_most(const json_t *amounts, const json_t *without);
Cycles total_amount(const json_t *amounts);

/* The serial piece of the program that has the most of the span. */
json_t *place_of_span(const Profile *profile);
