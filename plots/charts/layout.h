/* What a user may choose about any chart: its size, its scales and the place of its legend. */
#pragma once

#include "support/buffer.h"
#include "support/status.h"

/* The choices as they were written. NULL leaves one to the chart. */
typedef struct {
    const char *size;    /* WxH in inches. */
    const char *y_range; /* LOW:HIGH, of which one may be left out. */
    const char *log;
    const char *legend;
} Layout;

/* What the axes of a kind of chart are, which limits the choices. */
typedef enum {
    AXES_NUMBERS,
    AXES_OVER_TIME, /* Time is always linear. */
    AXES_ROWS,      /* Rows fill the area, so there is no vertical scale and no free corner. */
} Axes;

/* Returns NULL if all is well. Otherwise it returns the key at fault, as an experiment spells it,
 * and the problem's text is the rest of a sentence that begins with that key. */
const char *layout_check(const Layout *layout, Axes axes, Problem *problem);

/* These two take a layout that has passed the check. The width is in points, or 0 if not chosen. */
double layout_width(const Layout *layout);
void layout_append(Buffer *script, const Layout *layout);

/* Makes an SVG or a PNG of a chosen size say how large it is on paper, as a PDF always does. */
void layout_declare_size(const Layout *layout, Buffer *picture);
