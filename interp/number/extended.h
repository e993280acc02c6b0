/* Exact numbers that a double would misrepresent, for the functions whose results are inexact:
 * those beyond a double's range, those very near 1 in a logarithm, and big angles. The work is done
 * in long doubles, so that a result is wrong by about one unit in a double's last place at most. */
#pragma once

#include "interp/object/context.h"

/* The number with a long double's digits. One that is too big or too small even for that keeps its
 * sign, and stays finite and not zero. */
long double extended_value(Value number);

/* Whether the logarithm or a power of the number's nearest double would be far off. */
bool needs_extended_logarithm(Value number);

/* The natural logarithm of the number's magnitude. */
long double extended_logarithm(Context *cx, Value number);

/* An angle between 0 and 2 pi that is the same as an exact one. */
long double reduced_angle(Context *cx, Value exact);
