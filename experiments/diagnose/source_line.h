/* Places, which are "FILE:LINE:COLUMN", and the text at them. */
#pragma once

#include "experiments/diagnose/subject.h"

/* Appends the place's file to `file`, and returns its line. Returns 0 for NULL. */
uint32_t split_place(const char *place, Buffer *file);

/* The text of the place's line, without the blanks around it. NULL if it cannot be had. */
json_t *source_line_at(const Subject *subject, const char *place);
