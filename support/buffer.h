/* A growable array of bytes in host memory. A zeroed Buffer is empty and ready for use. */
#pragma once

#include <stddef.h>

#include "support/status.h"

typedef struct {
    char *bytes; /* Followed by a NUL once anything has been appended. */
    size_t length;
    size_t capacity;
} Buffer;

void buffer_append(Buffer *buffer, const void *bytes, size_t length);
void buffer_append_byte(Buffer *buffer, char byte);
void buffer_append_text(Buffer *buffer, const char *text);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* The contents as a C string, "" when empty. */
const char *buffer_text(const Buffer *buffer);
void buffer_clear(Buffer *buffer);
void buffer_free(Buffer *buffer);
