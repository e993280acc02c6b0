/* What `paisim explain` prints for a person: the main figures and tables, and then the verdict. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

/* `analysis` comes from analyse_trace. */
void explain_report(Buffer *text, const json_t *analysis);
