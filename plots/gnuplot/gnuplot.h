/* Runs gnuplot. No shell is involved, no setting of the user applies, and gnuplot opens no file:
 * the script goes to its standard input and the picture comes from its standard output. */
#pragma once

#include "support/buffer.h"
#include "support/status.h"

/* Runs the scripts side by side, and puts the output of each in `pictures`. A PDF loses its date,
 * so that the same script always gives the same bytes. Failures have STATUS_HOST, except that a
 * script's own refusal (see text.gp) has STATUS_USAGE. */
bool gnuplot_run(const Buffer *scripts, Buffer *pictures, size_t count, Problem *problem);
