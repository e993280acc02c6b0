/* A profile's calling contexts, added up by line, by procedure and by stack. docs/profile.md
 * describes the JSON. */
#pragma once

#include <jansson.h>

#include "interp/run.h"

/* What of a context counts: that inside `measure`, if the run has one. */
static inline const LineCounts *counts_in_scope(const Profile *profile, size_t context) {
    return profile->has_measure ? &profile->lines[context].measured
                                : &profile->lines[context].whole;
}

/* "FILE:LINE:COLUMN". */
json_t *place_of(const char *file, uint32_t line, uint32_t column);

/* The rows of the whole run, the most cycles first. */
json_t *profile_lines(const Profile *profile);
json_t *profile_procedures(const Profile *profile);

/* A row's cycles, over all activities. */
Cycles row_cycles(const json_t *row);

/* Appends a line "OUTER;INNER CYCLES" for each context, as flame graph tools read them. */
void profile_fold(const Profile *profile, Buffer *text);
