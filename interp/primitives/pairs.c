/* Pairs. Whatever walks a whole list is in the library, where it can wait for futures. */
#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"

static Value make_pair(Context *cx, Arguments args) {
    return cons(cx, args.at[0], args.at[1]);
}

static Value list(Context *cx, Arguments args) {
    return make_list(cx, args.at, args.count);
}

static Value list_with_tail(Context *cx, Arguments args) {
    Value result = args.at[args.count - 1];
    for (size_t i = args.count - 1; i > 0; i--) {
        result = cons(cx, args.at[i - 1], result);
    }
    return result;
}

/* All of car to cddddr: the letters of the primitive's name spell the path, from the right. The
 * variant is their number. */
static Value follow_path(Context *cx, Arguments args) {
    const char *name = cx->primitive;
    Value value = args.at[0];
    for (size_t i = args.variant; i > 0; i--) {
        value = touch(cx, value);
        if (!is_pair(value)) {
            raise_about(cx, args.at[0], "expected a pair as the c%s of", name + i + 1);
        }
        const Value *field = name[i] == 'a' ? &as_pair(value)->car : &as_pair(value)->cdr;
        access_object(cx, field, sizeof *field, ACCESS_READ);
        value = load_acquire(field);
    }
    return value;
}

static Value store(Context *cx, Value *field, Value value) {
    access_object(cx, field, sizeof *field, ACCESS_WRITE);
    store_release(field, value);
    return UNSPECIFIED;
}

static Value set_car(Context *cx, Arguments args) {
    return store(cx, &as_pair(args.at[0])->car, args.at[1]);
}

static Value set_cdr(Context *cx, Arguments args) {
    return store(cx, &as_pair(args.at[0])->cdr, args.at[1]);
}

PREDICATE(test_pair, is_pair(value))
PREDICATE(test_null, value == NIL)

#define PATH(name) VARIANT(name, "p", follow_path, sizeof(name) - sizeof("cr"))

const Primitive pairs_primitives[] = {
    PRIMITIVE("cons", "__", make_pair),
    PRIMITIVE("list", "|_*", list),
    PRIMITIVE("cons*", "_*", list_with_tail),
    PRIMITIVE("set-car!", "p_", set_car),
    PRIMITIVE("set-cdr!", "p_", set_cdr),
    PRIMITIVE("pair?", "a", test_pair),
    PRIMITIVE("null?", "a", test_null),
    PATH("car"),
    PATH("cdr"),
    PATH("caar"),
    PATH("cadr"),
    PATH("cdar"),
    PATH("cddr"),
    PATH("caaar"),
    PATH("caadr"),
    PATH("cadar"),
    PATH("caddr"),
    PATH("cdaar"),
    PATH("cdadr"),
    PATH("cddar"),
    PATH("cdddr"),
    PATH("caaaar"),
    PATH("caaadr"),
    PATH("caadar"),
    PATH("caaddr"),
    PATH("cadaar"),
    PATH("cadadr"),
    PATH("caddar"),
    PATH("cadddr"),
    PATH("cdaaar"),
    PATH("cdaadr"),
    PATH("cdadar"),
    PATH("cdaddr"),
    PATH("cddaar"),
    PATH("cddadr"),
    PATH("cdddar"),
    PATH("cddddr"),
    END_OF_PRIMITIVES,
};
