/* Powers, logarithms and trigonometry. */
#include <math.h>

#include "interp/number/exact.h"
#include "interp/number/powers.h"
#include "interp/object/allocate.h"
#include "interp/primitives/tables.h"

static Value power(Context *cx, Arguments args) {
    return number_power(cx, args.at[0], args.at[1]);
}

static Value square_root(Context *cx, Arguments args) {
    return number_square_root(cx, args.at[0]);
}

static Value exponential(Context *cx, Arguments args) {
    return make_flonum(cx, exp(number_to_double(args.at[0])));
}

static Value logarithm(Context *cx, Arguments args) {
    const double natural = number_logarithm(cx, args.at[0]);
    if (args.count == 1) {
        return make_flonum(cx, natural);
    }
    /* Dividing would make (log 1000 10) fall just short of 3. */
    const double number = number_to_double(args.at[0]);
    const double base = number_to_double(args.at[1]);
    if (isnormal(number) && (base == 2 || base == 10)) {
        return make_flonum(cx, base == 2 ? log2(number) : log10(number));
    }
    return make_flonum(cx, natural / number_logarithm(cx, args.at[1]));
}

static Value sine(Context *cx, Arguments args) {
    return make_flonum(cx, sin(number_to_double(args.at[0])));
}

static Value cosine(Context *cx, Arguments args) {
    return make_flonum(cx, cos(number_to_double(args.at[0])));
}

static Value tangent(Context *cx, Arguments args) {
    return make_flonum(cx, tan(number_to_double(args.at[0])));
}

static double within_unit(Context *cx, Value number) {
    const double result = number_to_double(number);
    if (fabs(result) > 1) {
        raise_complex_result(cx, number);
    }
    return result;
}

static Value arc_sine(Context *cx, Arguments args) {
    return make_flonum(cx, asin(within_unit(cx, args.at[0])));
}

static Value arc_cosine(Context *cx, Arguments args) {
    return make_flonum(cx, acos(within_unit(cx, args.at[0])));
}

static Value arc_tangent(Context *cx, Arguments args) {
    const double y = number_to_double(args.at[0]);
    return make_flonum(cx, args.count == 1 ? atan(y) : atan2(y, number_to_double(args.at[1])));
}

const Primitive transcendental_primitives[] = {
    PRIMITIVE("expt", "nn", power),
    PRIMITIVE("sqrt", "n", square_root),
    PRIMITIVE("exp", "n", exponential),
    PRIMITIVE("log", "n|n", logarithm),
    PRIMITIVE("sin", "n", sine),
    PRIMITIVE("cos", "n", cosine),
    PRIMITIVE("tan", "n", tangent),
    PRIMITIVE("asin", "n", arc_sine),
    PRIMITIVE("acos", "n", arc_cosine),
    PRIMITIVE("atan", "n|n", arc_tangent),
    END_OF_PRIMITIVES,
};
