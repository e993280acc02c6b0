#include "interp/compile/prescan.h"

#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/environment.h"
#include "interp/syntax/value_stack.h"
#include "interp/text/index_map.h"

/* Whether the datum is a list that starts with `keyword` and goes on. */
static bool starts_with(Value datum, Value keyword) {
    return is_pair(datum) && car(datum) == keyword && is_pair(cdr(datum));
}

/* Goes down through (define ((name a) b) ...), giving up on a header that is circular. */
static Value defined_name(Value target) {
    enum {
        MOST_CURRYING = 100
    };
    for (int i = 0; i < MOST_CURRYING && is_pair(target); i++) {
        target = car(target);
    }
    return target;
}

static void declare(Context *cx, Value name, Value environment) {
    /* A macro of the program's own stays until the definition is reached. */
    const Value own = environment_own(environment, name);
    if (own == FALSE_VALUE || is_cell(own)) {
        environment_define(cx, environment, name);
    }
}

static void scan_definitions(Context *cx, Value datum, Value environment) {
    const Value begin = intern(cx, "begin");
    const Value define = intern(cx, "define");
    IndexMap *seen = index_map_create(cx);
    Buffer *pending = scratch_buffer(cx);
    push_value(pending, datum);
    while (pending->length > 0) {
        const Value form = pop_value(pending);
        if (starts_with(form, define)) {
            const Value name = defined_name(car(cdr(form)));
            if (is_symbol(name) && name != define) {
                declare(cx, name, environment);
            }
        } else if (starts_with(form, begin)) {
            for (Value rest = cdr(form); is_pair(rest) && index_map_get(seen, rest) == NOT_IN_MAP;
                 rest = cdr(rest)) {
                index_map_set(seen, rest, 0);
                push_value(pending, car(rest));
            }
        }
    }
}

/* The name may turn out to be a local variable's, which costs only some speed. */
static void scan_assignments(Context *cx, Value datum, Value environment) {
    const Value set = intern(cx, "set!");
    Buffer *pairs = pairs_within(cx, datum);
    while (pairs->length > 0) {
        const Value form = pop_value(pairs);
        if (starts_with(form, set) && is_symbol(car(cdr(form)))) {
            const Value meaning = environment_meaning(cx, environment, car(cdr(form)));
            if (is_cell(meaning)) {
                mark_assigned(as_cell(meaning));
            }
        }
    }
}

void prescan_form(Context *cx, Value datum, Value environment) {
    const Scratch *mark = cx->scratch;
    scan_definitions(cx, datum, environment);
    scan_assignments(cx, datum, environment);
    scratch_release(cx, mark);
}
