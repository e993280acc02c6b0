/* Files without a name, in $TMPDIR or /tmp, for data that grows with the length of a trace. They
 * vanish however the OS process ends. As with host memory, a failure ends the OS process with
 * STATUS_HOST, so callers never check. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

FILE *temporary_open(void);

/* Returns the offset of the bytes. Do all appending before any reading. */
int64_t temporary_append(FILE *file, const void *bytes, size_t length);
void temporary_read(FILE *file, int64_t offset, void *bytes, size_t length);

/* Flushes the file and moves both it and its descriptor to `offset`. */
void temporary_seek(FILE *file, int64_t offset);

_Noreturn void temporary_fail(void);

/* Ends the OS process unless some other operation on such a file has succeeded. */
static inline void temporary_check(bool succeeded) {
    if (!succeeded) {
        temporary_fail();
    }
}
