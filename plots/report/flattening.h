/* Says why speedup curves flatten, from the diagnoses of their last points. */
#pragma once

#include "plots/charts/drawing.h"

/* Whether the chart shows speedup against CEs, and this is the last point that it shows of a curve
 * that goes beyond one CE. The point must be one of the results'. */
bool ends_speedup_curve(const ChartRequest *chart, const Results *results, const Point *point);

/* Appends the HTML that goes under the chart. That is nothing if no curve has a diagnosis. */
void flattening_append_html(Buffer *out, const ChartRequest *chart, const Results *results);

/* Appends a line for each point that has a diagnosis. */
void flattening_append_lines(Buffer *out, const Results *results);
