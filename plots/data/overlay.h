/* Joins the results of several sweeps, so that one chart shows them all. */
#pragma once

#include "plots/data/results.h"

typedef struct {
    const char *folder; /* As the user named it. */
    Results results;
} Layer;

typedef LIST(Layer) Layers;

/* What a chart shows by place, so that the legend need not name it. */
typedef struct {
    const char *key; /* "folder", a coordinate or a machine key; NULL for nothing. */
    bool panels;     /* Each of its values gets a panel, or else a place on the horizontal axis. */
} Grouping;

/* Each curve is renamed by what sets it apart from the others, and by its folder if nothing that
 * the results record does. The caption says what they share. There must be at least one layer.
 * Fails, with STATUS_USAGE, if a curve has no value for the grouping's key. */
bool results_overlay(Pool *pool, Layers layers, Grouping grouping, Results *results,
                     Problem *problem);
