/* A candidate is close if its edit distance is at most about a third of the wanted length. The
 * distance comes from the usual dynamic programme, which keeps only its last three rows. */
#include "support/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "support/memory.h"

enum {
    MIN_PART_BYTES = 3
};

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static bool alike(char left, char right) {
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

size_t edit_distance(const char *left, const char *right) {
    size_t rows = strlen(left) + 1;
    size_t columns = strlen(right) + 1;
    size_t *cells = must_allocate(3 * columns, sizeof *cells);
    size_t distance = 0;
    for (size_t i = 0; i < rows; i++) {
        size_t *row = cells + i % 3 * columns;
        const size_t *above = cells + (i + 2) % 3 * columns;
        const size_t *two_above = cells + (i + 1) % 3 * columns;
        for (size_t j = 0; j < columns; j++) {
            distance = i + j;
            if (i > 0 && j > 0) {
                distance = smaller(smaller(above[j], row[j - 1]) + 1,
                                   above[j - 1] + !alike(left[i - 1], right[j - 1]));
            }
            if (i > 1 && j > 1 && alike(left[i - 1], right[j - 2]) &&
                alike(left[i - 2], right[j - 1])) {
                distance = smaller(distance, two_above[j - 2] + 1);
            }
            row[j] = distance;
        }
    }
    free(cells);
    return distance;
}

void nearest_consider(Nearest *nearest, const char *candidate) {
    size_t length = strlen(nearest->wanted);
    size_t tolerated = (length + 2) / 3;
    size_t distance = edit_distance(nearest->wanted, candidate);
    /* A part of a name, such as "alliant", is worth a suggestion however much is missing. */
    bool is_part = length >= MIN_PART_BYTES && strcasestr(candidate, nearest->wanted) != NULL;
    if (is_part) {
        distance = smaller(distance, 2);
    }
    if ((is_part || distance <= tolerated) &&
        (nearest->name == NULL || distance < nearest->distance)) {
        nearest->name = candidate;
        nearest->distance = distance;
    }
}
