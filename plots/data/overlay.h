/* Joins the results of several sweeps, so that one chart shows them all. */
#pragma once

#include "plots/data/results.h"

typedef struct {
    const char *folder; /* As the user named it. */
    Results results;
} Layer;

/* Each curve is renamed by what sets it apart from the others, and by its folder if nothing that
 * the results record does. The caption says what they share.
 * There must be at least one layer. */
Results results_overlay(Pool *pool, const Layer *layers, size_t count);
