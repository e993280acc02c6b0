/* The data for the charts of speedup, efficiency and time against CEs. Points that lack the
 * quantity are left off, as are curves that have no points. */
#pragma once

#include "plots/data/scaling_law.h"

/* What a chart of speedup against CEs shows on request. */
typedef struct {
    ScalingLaw law;   /* Fitted to each curve. */
    json_t *measured; /* See measured.h. May be NULL. */
} SpeedupExtras;

static inline bool speedup_has_extras(SpeedupExtras extras) {
    return extras.law != LAW_NONE || extras.measured != NULL;
}

/* What ce_axis.gp needs, apart from `most_points`. */
void curves_append_ce_range(Buffer *script, const Results *results);

/* Adds a curve's work/span bound if one of its points has a parallelism. */
bool speedup_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem);
bool speedup_feed_with(Buffer *script, const Results *results, SpeedupExtras extras,
                       const char *y_label, Problem *problem);
bool efficiency_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem);
bool time_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem);
