/* Short names for contents (128-bit FNV-1a). They detect change, and do not resist forgery. */
#pragma once

#include <jansson.h>

/* Both return a new string of hexadecimal digits. */
json_t *digest_bytes(const char *bytes, size_t length);
json_t *digest_json(const json_t *value);
