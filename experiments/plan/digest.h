/* Short names for contents. They detect change, and do not resist forgery.
 *
 * The hash is 128-bit FNV-1a, which no Debian library offers. It must not be replaced: users'
 * stored runs are found by these digests, and every file in points/ is checked against one. */
#pragma once

#include <jansson.h>

typedef struct {
    char text[33]; /* 32 hexadecimal digits. */
} Digest;

Digest digest_bytes(const char *bytes, size_t length);

/* Digests the value's compact text, and releases the value. */
Digest digest_json(json_t *value);
