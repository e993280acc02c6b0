/* Bytes kept in a nameless temporary file, in $TMPDIR or /tmp. As with host memory, a failure ends
 * the OS process with STATUS_HOST, so callers never check. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "support/buffer.h"

FILE *spool_open(void);

/* Do all appending before any reading. Returns where the bytes begin. */
int64_t spool_append(FILE *spool, const void *bytes, size_t length);

/* Appends to `bytes`. */
void spool_read(FILE *spool, int64_t offset, size_t length, Buffer *bytes);

/* Flushes the spool and moves it, and its descriptor, to `offset`. */
void spool_seek(FILE *spool, int64_t offset);

_Noreturn void spool_fail(void);

/* For the outcome of any other work on a spool. */
static inline void spool_insist(bool succeeded) {
    if (!succeeded) {
        spool_fail();
    }
}
