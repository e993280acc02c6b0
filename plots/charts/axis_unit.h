/* The unit in which a vertical axis shows a quantity. A user's own label must not be wrong about
 * it: the axis takes the unit that the label names, and if it names none, the tics show theirs. */
#pragma once

#include "support/buffer.h"

typedef struct {
    const char *quantity;
    double factor;    /* Brings the quantity to the unit. */
    const char *name; /* "" for a plain number. */
} AxisUnit;

/* `label` may be NULL, which gives `usual`. Sets the script's `tic_unit`, the end of a format. */
AxisUnit axis_unit_choose(Buffer *script, AxisUnit usual, const char *label);
