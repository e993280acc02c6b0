/* What `paisim explain` prints for a person: the main figures and tables, and then the verdict. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

/* `analysis` comes from analyse_trace. */
void explain_report(Buffer *text, const json_t *analysis);

/* Appends "PROGRAM on MACHINE, N CEs", from the members of those names. */
void append_run_title(Buffer *text, const json_t *run);

/* A program or a trace may come from anywhere, so its text must not send escape sequences to the
 * terminal. */
void blank_control_characters(Buffer *text);
