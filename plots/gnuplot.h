/* Runs gnuplot. No shell is involved, no start-up file is read, and gnuplot opens no file: the
 * script goes to its standard input and the picture comes from its standard output. */
#pragma once

#include "support/buffer.h"
#include "support/status.h"

/* Replaces `picture`. Failures have STATUS_HOST. */
bool gnuplot_run(const Buffer *script, Buffer *picture, Problem *problem);
