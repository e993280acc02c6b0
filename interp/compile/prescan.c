/* The scan looks at unexpanded data, so it misses whatever a macro defines or assigns. */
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
        MAX_CURRYING = 100
    };
    for (int i = 0; i < MAX_CURRYING && is_pair(target); i++) {
        target = car(target);
    }
    return target;
}

/* What one form's scan for definitions needs. */
typedef struct {
    Context *cx;
    Value environment;
    IndexMap *seen; /* Pairs, so that circular code ends the scan. */
} Scan;

static bool is_new_pair(const Scan *scan, Value datum) {
    if (!is_pair(datum) || index_map_get(scan->seen, datum) != NOT_IN_MAP) {
        return false;
    }
    index_map_set(scan->seen, datum, 0);
    return true;
}

static void declare(const Scan *scan, Value name) {
    if (is_symbol(name) && name != intern(scan->cx, "define")) {
        environment_expect(scan->cx, scan->environment, name);
        const Value meaning = environment_own(scan->environment, name);
        if (is_cell(meaning) && as_cell(meaning)->definitions < 2) {
            as_cell(meaning)->definitions++;
        }
    }
}

/* The names may be a dotted list. */
static void declare_all(const Scan *scan, Value names) {
    for (; is_new_pair(scan, names); names = cdr(names)) {
        declare(scan, car(names));
    }
    declare(scan, names);
}

/* The operands are the type, the constructor, the predicate and the fields. */
static void declare_record_type(const Scan *scan, Value operands) {
    const size_t first_field = 3;
    for (size_t i = 0; is_new_pair(scan, operands); i++) {
        if (i < first_field) {
            declare(scan, defined_name(car(operands)));
        } else {
            declare_all(scan, rest_of(car(operands)));
        }
        operands = cdr(operands);
    }
}

static void scan_definitions(Context *cx, Value datum, Value environment) {
    const Scan scan = {cx, environment, index_map_create(cx)};
    Buffer *pending = scratch_buffer(cx);
    push_value(pending, datum);
    while (pending->length > 0) {
        const Value form = pop_value(pending);
        if (starts_with(form, intern(cx, "define"))) {
            declare(&scan, defined_name(second_of(form)));
        } else if (starts_with(form, intern(cx, "define-values"))) {
            declare_all(&scan, second_of(form));
        } else if (starts_with(form, intern(cx, "define-record-type"))) {
            declare_record_type(&scan, cdr(form));
        } else if (starts_with(form, intern(cx, "begin"))) {
            for (Value rest = cdr(form); is_new_pair(&scan, rest); rest = cdr(rest)) {
                push_value(pending, car(rest));
            }
        }
    }
}

/* Marks the global of each name in a `set!`. If the name is really a local variable's, the only
 * harm is that calls of the global are compiled less well. */
static void scan_assignments(Context *cx, Value datum, Value environment) {
    const Value set = intern(cx, "set!");
    Buffer *pairs = pairs_within(cx, datum);
    while (pairs->length > 0) {
        const Value form = pop_value(pairs);
        const Value name = second_of(form);
        if (starts_with(form, set) && is_symbol(name)) {
            const Value meaning = environment_meaning(cx, environment, name);
            if (is_cell(meaning) && !is_imported(environment, name)) {
                as_cell(meaning)->assigned = true;
            }
        }
    }
}

static void scan_each(Context *cx, Value forms, Value environment,
                      void (*scan)(Context *, Value, Value)) {
    for (; is_pair(forms); forms = cdr(forms)) {
        const Scratch *mark = cx->scratch;
        scan(cx, car(forms), environment);
        scratch_release(cx, mark);
    }
}

/* The collector visits variables in the order in which they were made. With definitions first, a
 * `set!` that never runs cannot change that order. */
void prescan_forms(Context *cx, Value forms, Value environment) {
    scan_each(cx, forms, environment, scan_definitions);
    scan_each(cx, forms, environment, scan_assignments);
}
