/* Primitives: procedures written in C. Each is one row of a table in interp/primitives, and that
 * row is the object that a program sees.
 *
 * The signature has a letter per argument. The argument is forced and checked before the call:
 *
 *   _  anything, not forced     a  anything       n  number       i  index: a fixnum >= 0
 *   s  string                   c  character      y  symbol       p  pair
 *   v  vector                   b  bytevector     f  procedure    o  port
 *   C  continuation             J  join           M  monitor      V  cvar
 *   F  flag                     E  error object   P  promise      G  environment
 *   B  atomic box               X  atomic fxbox   D  atomic pair  O  memory order
 *   x  fixnum                   T  thread         U  mutex        W  condition variable
 *
 * Arguments after a `|` are optional, and a final `*` repeats the letter before it: "s|ii", "|n*".
 * A name that starts with % is for the built-in library only. */
#pragma once

#include "interp/object/context.h"

/* Two words, so that it is passed in registers. */
typedef struct {
    const Value *at;
    uint32_t count;
    uint32_t variant; /* From the row that was called. */
} Arguments;

typedef struct Primitive {
    Header header;
    const char *name;
    const char *signature;
    Value (*function)(Context *cx, Arguments args);
    uint32_t variant;
} Primitive;

/* Primitives that differ only in a constant share a function, which finds it in `args.variant`:
 *
 *   VARIANT("floor", "n", round_by, ROUND_DOWN),
 *   VARIANT("ceiling", "n", round_by, ROUND_UP), */
#define VARIANT(name, signature, function, variant)                                                \
    { HEADER(TYPE_PRIMITIVE, ALL_RAW, 0), name, signature, function, variant }
#define PRIMITIVE(name, signature, function) VARIANT(name, signature, function, 0)
#define END_OF_PRIMITIVES PRIMITIVE(NULL, NULL, NULL)

/* Checks the arguments, replacing futures by their values in place, and calls the function. */
Value primitive_apply(Context *cx, const Primitive *primitive, Value *arguments, size_t count);

/* Whether it is one of the symbols of SRFI 230. */
bool is_memory_order(Value value);

/* NULL when there is none. */
const Primitive *primitive_named(const World *world, const char *name);

/* `max` is SIZE_MAX when there is no upper bound. */
_Noreturn void raise_wrong_count(Context *cx, const char *name, size_t min, size_t max, size_t got);
