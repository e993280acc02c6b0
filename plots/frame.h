/* Feeds frame.gp, which lays out what all charts share: the canvas, the headings and the legend.
 * The legend has a column of its own, and the canvas grows to fit it, so it covers no curve. */
#pragma once

#include "support/buffer.h"

/* Either may be "". */
void frame_append_headings(Buffer *script, const char *title, const char *subtitle);

/* Entry i, counted from 1, shows line style i. `reference` names a last entry in the style of a
 * reference line. */
void frame_append_legend(Buffer *script, const char *const *names, size_t count,
                         const char *reference);
