/* Parses names and numbers as users type them, in files and on command lines. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/buffer.h"

/* Ignores case, spaces, '-' and '_', so that "cycleNs" and "CYCLE-NS" match "cycle_ns". */
bool words_match(const char *left, const char *right);

/* Both allow spaces around the number. "8.0" and "1e6" are integers; "inf" is not a real. */
bool words_to_integer(const char *text, int64_t *number);
bool words_to_real(const char *text, double *number);

/* `choices` is a list of names separated by '|'. Returns -1 when `text` matches none. */
int choices_find(const char *choices, const char *text);

/* Appends one name. Returns false when `index` is past the last. */
bool choices_name(const char *choices, int index, Buffer *name);

/* Appends "a, b or c". */
void choices_describe(const char *choices, Buffer *text);
