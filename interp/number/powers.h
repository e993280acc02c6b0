/* Powers, roots and logarithms. They work on exact numbers far outside the range of a double. */
#pragma once

#include "interp/object/context.h"

/* Exact when the base is exact and the exponent is an exact integer. */
Value number_power(Context *cx, Value base, Value exponent);

/* Exact for the square of an exact number. */
Value number_square_root(Context *cx, Value number);

double number_logarithm(Context *cx, Value number);
double number_logarithm_in_base(Context *cx, Value number, Value base);

/* There are no complex numbers, so a function that would return one for `argument` calls this. */
_Noreturn void raise_complex_result(Context *cx, Value argument);
