/* Results as a table with a row per point. One list of columns serves every format. */
#pragma once

#include "plots/results.h"

/* Aligned for a terminal. */
void table_append_text(Buffer *out, const Results *results);
void table_append_csv(Buffer *out, const Results *results);
void table_append_html(Buffer *out, const Results *results);
