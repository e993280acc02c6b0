/* Powers, logarithms and trigonometry. */
#include <math.h>

#include "interp/number/exact.h"
#include "interp/number/powers.h"
#include "interp/object/allocate.h"
#include "interp/primitives/tables.h"

typedef enum {
    REAL_EXP,
    REAL_SIN,
    REAL_COS,
    REAL_TAN,
    REAL_ASIN,
    REAL_ACOS,
} RealFunction;

static Value apply_real_function(Context *cx, Arguments args) {
    static double (*const functions[])(double) = {
        [REAL_EXP] = exp, [REAL_SIN] = sin,   [REAL_COS] = cos,
        [REAL_TAN] = tan, [REAL_ASIN] = asin, [REAL_ACOS] = acos,
    };
    const RealFunction function = args.variant;
    const double x = number_to_double(args.at[0]);
    if ((function == REAL_ASIN || function == REAL_ACOS) && fabs(x) > 1) {
        raise_complex_result(cx, args.at[0]);
    }
    return make_flonum(cx, functions[function](x));
}

static Value power(Context *cx, Arguments args) {
    return number_power(cx, args.at[0], args.at[1]);
}

static Value square_root(Context *cx, Arguments args) {
    return number_square_root(cx, args.at[0]);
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

static Value arc_tangent(Context *cx, Arguments args) {
    const double y = number_to_double(args.at[0]);
    return make_flonum(cx, args.count == 1 ? atan(y) : atan2(y, number_to_double(args.at[1])));
}

const Primitive transcendental_primitives[] = {
    PRIMITIVE("expt", "nn", power),
    PRIMITIVE("sqrt", "n", square_root),
    VARIANT("exp", "n", apply_real_function, REAL_EXP),
    PRIMITIVE("log", "n|n", logarithm),
    VARIANT("sin", "n", apply_real_function, REAL_SIN),
    VARIANT("cos", "n", apply_real_function, REAL_COS),
    VARIANT("tan", "n", apply_real_function, REAL_TAN),
    VARIANT("asin", "n", apply_real_function, REAL_ASIN),
    VARIANT("acos", "n", apply_real_function, REAL_ACOS),
    PRIMITIVE("atan", "n|n", arc_tangent),
    END_OF_PRIMITIVES,
};
