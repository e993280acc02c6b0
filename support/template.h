/* Fills in the {{marks}} of a page's template. */
#pragma once

#include "support/buffer.h"

typedef struct {
    const char *mark; /* Without the braces. NULL ends a list. */
    const char *text;
} Filling;

/* Only the template is searched for marks, so one in a user's text stays text. */
void template_fill(Buffer *out, const char *template, const Filling *fillings);
