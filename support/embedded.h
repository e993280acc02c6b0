/* Files that the build copies into the executable, so that it runs from any directory:
 * the shipped machines, the PaiLisp libraries and the gnuplot scripts. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *path; /* As in the source tree, such as "machine-configs/ideal.json". */
    const char *text; /* Followed by a NUL. */
    size_t length;
} EmbeddedFile;

/* Sorted by path, and ended by an entry whose path is NULL. */
extern const EmbeddedFile embedded_files[];

/* NULL when there is no such file. */
const EmbeddedFile *embedded_file(const char *path);
