/* The printer, for `display`, `write` and messages. It never recurses, so any depth of nesting
 * prints, and circular data get labels. */
#pragma once

#include "interp/object/context.h"

typedef enum {
    PRINT_DISPLAY,
    PRINT_WRITE,
    PRINT_WRITE_SHARED,
} PrintStyle;

/* Appends the value, with each future replaced by its value. Returns false, with part of the
 * text appended, at a future that has no value yet. */
bool print_value(Context *cx, Buffer *out, Value value, PrintStyle style);

/* For messages: never unwinds or charges, shows an unready future as #<future>, and ends in "..."
 * after about `max_bytes`. */
void print_briefly(Context *cx, Buffer *out, Value value, PrintStyle style, size_t max_bytes);

/* A list of the futures that keep print_value from printing this value. */
Value unready_futures(Context *cx, Value value);
