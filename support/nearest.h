/* Finds the name that a user probably meant. Start from (Nearest){.wanted = what_they_wrote}. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *wanted;
    const char *name; /* The best candidate so far; NULL while none is close enough to suggest. */
    size_t distance;
} Nearest;

/* The first of equally close candidates wins. Case is ignored. */
void nearest_consider(Nearest *nearest, const char *candidate);

/* How many bytes must be inserted, deleted, replaced or swapped, ignoring case. */
size_t edit_distance(const char *left, const char *right);
