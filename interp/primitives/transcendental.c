/* Powers, logarithms and trigonometry. */
#include <math.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/number/extended.h"
#include "interp/number/powers.h"
#include "interp/object/allocate.h"
#include "interp/primitives/tables.h"

typedef enum {
    ANGLE_SIN,
    ANGLE_COS,
    ANGLE_TAN,
} AngleFunction;

typedef enum {
    ARC_SIN,
    ARC_COS,
} ArcFunction;

static Value exponential(Context *cx, Arguments args) {
    return make_flonum(cx, exp(number_to_double(args.at[0])));
}

static Value apply_to_angle(Context *cx, Arguments args) {
    static const struct {
        double (*plain)(double);
        long double (*extended)(long double);
    } functions[] = {
        [ANGLE_SIN] = {sin, sinl}, [ANGLE_COS] = {cos, cosl}, [ANGLE_TAN] = {tan, tanl}};
    const Value angle = args.at[0];
    const double x = number_to_double(angle);
    /* Rounding a big exact angle would turn it by a good part of a circle. */
    if (!is_flonum(angle) && fabs(x) >= (is_fixnum(angle) ? 0x1p53 : 0x1p20)) {
        return make_flonum(cx, (double)functions[args.variant].extended(reduced_angle(cx, angle)));
    }
    return make_flonum(cx, functions[args.variant].plain(x));
}

static bool exceeds_one(Value number) {
    if (!has_type(number, TYPE_RATIO)) {
        return fabs(number_to_double(number)) > 1;
    }
    ExactView view;
    mpq_srcptr ratio = view_exact(&view, number);
    return mpz_cmpabs(mpq_numref(ratio), mpq_denref(ratio)) > 0;
}

static Value arc(Context *cx, Arguments args) {
    if (exceeds_one(args.at[0])) {
        raise_complex_result(cx, args.at[0]);
    }
    const double x = number_to_double(args.at[0]);
    return make_flonum(cx, args.variant == ARC_SIN ? asin(x) : acos(x));
}

static Value power(Context *cx, Arguments args) {
    return number_power(cx, args.at[0], args.at[1]);
}

static Value square_root(Context *cx, Arguments args) {
    return number_square_root(cx, args.at[0]);
}

static Value logarithm(Context *cx, Arguments args) {
    return make_flonum(cx, args.count == 1 ? number_logarithm(cx, args.at[0])
                                           : number_logarithm_in_base(cx, args.at[0], args.at[1]));
}

static double angle_of_point(Context *cx, Value y, Value x) {
    if (!is_beyond_doubles(y) && !is_beyond_doubles(x)) {
        return atan2(number_to_double(y), number_to_double(x));
    }
    const long double height = extended_value(y);
    const long double width = extended_value(x);
    if (!isnormal(height) || !isnormal(width)) {
        return (double)atan2l(height, width);
    }
    /* Both may be beyond even a long double, while the slope is not. */
    const long double slope = extended_value(combine_numbers(cx, OPERATION_DIVIDE, y, &x, 1));
    return (double)atan2l(copysignl(slope, height), copysignl(1, width));
}

static Value arc_tangent(Context *cx, Arguments args) {
    return make_flonum(cx, args.count == 1 ? atan(number_to_double(args.at[0]))
                                           : angle_of_point(cx, args.at[0], args.at[1]));
}

const Primitive transcendental_primitives[] = {
    PRIMITIVE("expt", "nn", power),
    PRIMITIVE("sqrt", "n", square_root),
    PRIMITIVE("exp", "n", exponential),
    PRIMITIVE("log", "n|n", logarithm),
    VARIANT("sin", "n", apply_to_angle, ANGLE_SIN),
    VARIANT("cos", "n", apply_to_angle, ANGLE_COS),
    VARIANT("tan", "n", apply_to_angle, ANGLE_TAN),
    VARIANT("asin", "n", arc, ARC_SIN),
    VARIANT("acos", "n", arc, ARC_COS),
    PRIMITIVE("atan", "n|n", arc_tangent),
    END_OF_PRIMITIVES,
};
