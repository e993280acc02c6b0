/* Applies a `syntax-rules` macro: finds the first rule whose pattern matches, and fills in its
 * template. Each name that the template inserts gets one fresh alias per use of the macro. */
#include <string.h>

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/rules.h"
#include "interp/syntax/scope.h"
#include "interp/text/printer.h"

/* What a pattern variable matched: a datum or, under an ellipsis, a match for each repetition. */
typedef struct Match {
    Value datum;
    Value holder; /* The pair whose car it is, for its source position; or (). */
    struct Match *repeats;
    size_t count;
} Match;

typedef struct {
    Expander *ex;
    const Macro *macro;
    Form form;
    const Rule *rule;
    Match *matches;     /* By variable. */
    Value *aliases;     /* By inserted name; 0 until it is needed. */
    size_t *iterations; /* Which repetition each ellipsis around the current part is at. */
} Application;

/* ---- Matching ---- */

static bool match(Application *app, const Shape *pattern, Value datum, Value holder);

static bool has_contents(Value datum) {
    return is_number(datum) || has_type(datum, TYPE_STRING) || has_type(datum, TYPE_BYTEVECTOR);
}

/* Numbers, strings and bytevectors are `equal?` just when they are written alike. */
static bool same_constant(Context *cx, Value a, Value b) {
    if (a == b || is_fixnum(a) || !has_contents(a) || !has_contents(b)) {
        return a == b;
    }
    Buffer *first = scratch_buffer(cx);
    Buffer *second = scratch_buffer(cx);
    print_briefly(cx, first, a, PRINT_WRITE, SIZE_MAX / 2);
    print_briefly(cx, second, b, PRINT_WRITE, SIZE_MAX / 2);
    return strcmp(buffer_text(first), buffer_text(second)) == 0;
}

static bool match_next(Application *app, const Shape *item, Value *rest) {
    const Value pair = *rest;
    if (!is_pair(pair)) {
        return false;
    }
    *rest = cdr(pair);
    return match(app, item, car(pair), pair);
}

static bool match_repeated(Application *app, const Shape *item, Value *rest, size_t count) {
    const size_t variables = item->end - item->first;
    Match *table = scratch_allocate(app->ex->cx, variables * count * sizeof *table);
    Match *matches = app->matches + item->first;
    for (size_t iteration = 0; iteration < count; iteration++) {
        if (!match_next(app, item, rest)) {
            return false;
        }
        for (size_t i = 0; i < variables; i++) {
            table[i * count + iteration] = matches[i];
        }
    }
    for (size_t i = 0; i < variables; i++) {
        matches[i] = (Match){.repeats = table + i * count, .count = count};
    }
    return true;
}

static bool match_list(Application *app, const Shape *pattern, Value rest) {
    const size_t item_count = vector_length(pattern->items);
    for (size_t i = 0; i < item_count; i++) {
        const Shape *item = shape_at(pattern->items, i);
        if (item->ellipses == 0) {
            if (!match_next(app, item, &rest)) {
                return false;
            }
            continue;
        }
        const size_t left = count_pairs(rest);
        const size_t after = item_count - i - 1;
        if (left == SIZE_MAX || left < after || !match_repeated(app, item, &rest, left - after)) {
            return false;
        }
    }
    return match(app, as_shape(pattern->tail), rest, NIL);
}

static bool match(Application *app, const Shape *pattern, Value datum, Value holder) {
    Context *cx = app->ex->cx;
    switch (pattern->kind) {
    case SHAPE_ANYTHING:
        return true;
    case SHAPE_CONSTANT:
        return same_constant(cx, pattern->datum, datum);
    case SHAPE_IDENTIFIER:
        return is_identifier(datum) && same_binding(app->ex, datum, pattern->datum,
                                                    app->macro->scope, app->macro->environment);
    case SHAPE_VARIABLE:
        app->matches[pattern->index] = (Match){.datum = datum, .holder = holder};
        return true;
    case SHAPE_LIST:
        return match_list(app, pattern, datum);
    case SHAPE_VECTOR:
        return has_type(datum, TYPE_VECTOR) &&
               match_list(app, pattern,
                          make_list(cx, as_vector(datum)->items, vector_length(datum)));
    }
    return false;
}

/* ---- Filling in the template. `level` is the number of ellipses around the part. ---- */

static Value fill(Application *app, const Shape *template, size_t level);

/* The keyword as it was used, without the % of a library's helper. */
static const char *macro_name(const Application *app) {
    const Value head = car(app->form.datum);
    const char *name = is_identifier(head) ? identifier_name(head) : "macro";
    return name[0] == '%' ? name + 1 : name;
}

/* A variable's match for the current iterations of the outermost `level` ellipses. */
static const Match *current_match(const Application *app, const Shape *use, size_t level) {
    const Match *found = &app->matches[use->index];
    for (size_t i = use->skip; i < level && i < use->skip + use->depth; i++) {
        found = &found->repeats[app->iterations[i]];
    }
    return found;
}

static size_t count_iterations(const Application *app, const Shape *item, size_t level) {
    const Match *leader = NULL;
    for (size_t i = item->first; i < item->end; i++) {
        const Shape *use = shape_at(app->rule->uses, i);
        if (level < use->skip || level >= use->skip + use->depth) {
            continue;
        }
        const Match *found = current_match(app, use, level);
        if (leader != NULL && found->count != leader->count) {
            syntax_error(app->ex, app->form, "%s: lists that repeat together differ in length in",
                         macro_name(app));
        }
        leader = found;
    }
    if (leader == NULL) {
        syntax_error(app->ex, app->form, "%s: the template has too many ellipses for",
                     macro_name(app));
    }
    return leader->count;
}

/* Adds to the list that ends at `end`, and returns its new end. */
static Value *fill_item(Application *app, const Shape *item, size_t level, size_t ellipses,
                        Value *end) {
    if (ellipses > 0) {
        const size_t count = count_iterations(app, item, level);
        for (size_t iteration = 0; iteration < count; iteration++) {
            app->iterations[level] = iteration;
            end = fill_item(app, item, level + 1, ellipses - 1, end);
        }
        return end;
    }
    count_output(app->ex, app->form.position);
    const Value pair = cons(app->ex->cx, fill(app, item, level), NIL);
    if (item->kind == SHAPE_VARIABLE && is_identifier(car(pair))) {
        const Value holder = current_match(app, item, level)->holder;
        if (holder != NIL) {
            copy_position(app->ex, pair, holder);
        }
    }
    *end = pair;
    return &as_pair(pair)->cdr;
}

static Value fill_list(Application *app, const Shape *template, size_t level) {
    Value list = NIL;
    Value *end = &list;
    for (size_t i = 0; i < vector_length(template->items); i++) {
        const Shape *item = shape_at(template->items, i);
        end = fill_item(app, item, level, item->ellipses, end);
    }
    *end = fill(app, as_shape(template->tail), level);
    return list;
}

static Value fill_vector(Application *app, const Shape *template, size_t level) {
    Value list = fill_list(app, template, level);
    const Value vector = make_slots(app->ex->cx, TYPE_VECTOR, count_pairs(list), NIL);
    for (size_t i = 0; list != NIL; list = cdr(list)) {
        as_vector(vector)->items[i++] = car(list);
    }
    return vector;
}

static Value fill(Application *app, const Shape *template, size_t level) {
    switch (template->kind) {
    case SHAPE_IDENTIFIER:
        if (app->aliases[template->index] == 0) {
            app->aliases[template->index] = make_alias(app->ex->cx, template->datum,
                                                       app->macro->environment, app->macro->scope);
        }
        return app->aliases[template->index];
    case SHAPE_VARIABLE:
        return current_match(app, template, level)->datum;
    case SHAPE_LIST:
        return fill_list(app, template, level);
    case SHAPE_VECTOR:
        return fill_vector(app, template, level);
    default:
        return template->datum;
    }
}

Value apply_rules(Expander *ex, const Macro *macro, Form form) {
    Application app = {.ex = ex, .macro = macro, .form = form};
    for (Value rest = macro->transformer; rest != NIL; rest = cdr(rest)) {
        const Rule *rule = as_object(car(rest));
        app.rule = rule;
        app.matches = scratch_allocate(ex->cx, rule->variable_count * sizeof(Match));
        if (match(&app, as_shape(rule->pattern), cdr(form.datum), NIL)) {
            app.aliases = scratch_allocate(ex->cx, rule->name_count * sizeof(Value));
            app.iterations = scratch_allocate(ex->cx, rule->depth * sizeof(size_t));
            return fill(&app, as_shape(rule->template), 0);
        }
    }
    syntax_error(ex, form, "%s: no rule of the macro matches", macro_name(&app));
}
