/* Parses the rules of a `syntax-rules` into Shapes. It numbers the pattern variables and the
 * inserted names, and decides which ellipses repeat each use of a variable. */
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/rules.h"
#include "interp/syntax/scope.h"
#include "interp/text/stack.h"

typedef struct {
    size_t depth; /* How many ellipses follow it in the pattern. */
    size_t group; /* Variables under the same outermost ellipsis have the same group. */
} PatternVariable;

typedef struct {
    Expander *ex;
    Value ellipsis; /* A custom one, or #f. */
    bool escaped;   /* Inside (... template). */
    IndexMap *literals;

    /* Of the current rule. */
    Rule *rule;
    bool in_template;
    size_t group;
    IndexMap *variable_indices;
    Buffer *variables;
    IndexMap *name_indices;
    Buffer *uses;
} Parser;

static Shape *parse_shape(Parser *parser, Form form, size_t depth);

static bool is_literal(const Parser *parser, Value datum) {
    return index_map_get(parser->literals, datum) != NOT_IN_MAP;
}

static bool is_ellipsis(const Parser *parser, Value datum) {
    if (parser->escaped || is_literal(parser, datum)) {
        return false;
    }
    return parser->ellipsis != FALSE_VALUE ? datum == parser->ellipsis
                                           : is_keyword(parser->ex, datum, "...");
}

static Shape *make_shape(const Parser *parser, ShapeKind kind, Value datum) {
    Shape *shape = NEW_OBJECT(parser->ex->cx, TYPE_MACRO, Shape, datum);
    shape->kind = kind;
    shape->datum = datum;
    return shape;
}

static const PatternVariable *variable_at(const Parser *parser, size_t index) {
    return STACK_AT(parser->variables, PatternVariable, index);
}

static Shape *parse_pattern_name(Parser *parser, Form name, size_t depth) {
    if (is_literal(parser, name.datum)) {
        return make_shape(parser, SHAPE_IDENTIFIER, name.datum);
    }
    if (is_keyword(parser->ex, name.datum, "_")) {
        return make_shape(parser, SHAPE_ANYTHING, NIL);
    }
    if (index_map_get(parser->variable_indices, name.datum) != NOT_IN_MAP) {
        syntax_error(parser->ex, name, "syntax-rules: a pattern has the same variable twice:");
    }
    Shape *shape = make_shape(parser, SHAPE_VARIABLE, NIL);
    shape->index = parser->rule->variable_count++;
    index_map_set(parser->variable_indices, name.datum, shape->index);
    const PatternVariable variable = {depth, parser->group};
    buffer_append(parser->variables, &variable, sizeof variable);
    return shape;
}

static Shape *parse_template_name(Parser *parser, Form name, size_t depth) {
    const size_t index = index_map_get(parser->variable_indices, name.datum);
    if (index == NOT_IN_MAP) {
        if (index_map_get(parser->name_indices, name.datum) == NOT_IN_MAP) {
            index_map_set(parser->name_indices, name.datum, parser->rule->name_count++);
        }
        Shape *inserted = make_shape(parser, SHAPE_IDENTIFIER, name.datum);
        inserted->index = index_map_get(parser->name_indices, name.datum);
        return inserted;
    }
    Shape *use = make_shape(parser, SHAPE_VARIABLE, NIL);
    use->index = index;
    use->depth = variable_at(parser, use->index)->depth;
    if (use->depth > depth) {
        syntax_error(parser->ex, name, "syntax-rules: the template has too few ellipses after");
    }
    use->skip = depth - use->depth;
    push_value(parser->uses, object_value(use));
    return use;
}

static Shape *use_at(const Parser *parser, size_t index) {
    return as_shape(values_in(parser->uses)[index]);
}

/* A variable under more ellipses than it needs is repeated by the innermost. But one that was
 * matched beside a deeper variable, as in ((a b ...) ...), keeps in step with that. */
static void align_use(const Parser *parser, const Shape *item, Shape *use) {
    const size_t group = variable_at(parser, use->index)->group;
    for (size_t i = item->first; i < item->end; i++) {
        const Shape *other = use_at(parser, i);
        if (other->depth > use->depth && other->skip < use->skip &&
            variable_at(parser, other->index)->group == group) {
            use->skip = other->skip;
        }
    }
}

/* `depth` counts the ellipses around the item, its own included. */
static void check_repeated_template(const Parser *parser, const Shape *item, Form form,
                                    size_t depth) {
    bool repeats = false;
    for (size_t i = item->first; i < item->end; i++) {
        Shape *use = use_at(parser, i);
        repeats = repeats || use->depth >= item->ellipses;
        if (use->depth > 0 && use->skip > 0 && use->skip + use->depth == depth) {
            align_use(parser, item, use);
        }
    }
    if (!repeats) {
        syntax_error(parser->ex, form, "syntax-rules: the template has too many ellipses after");
    }
}

static size_t contents_so_far(const Parser *parser) {
    return parser->in_template ? value_count(parser->uses) : parser->rule->variable_count;
}

static Shape *parse_item(Parser *parser, Form form, size_t depth, size_t ellipses) {
    const size_t first = contents_so_far(parser);
    const size_t nesting = parser->ex->nesting;
    for (size_t i = 0; i <= ellipses; i++) {
        enter_level(parser->ex, form);
    }
    if (depth == 0) {
        parser->group++;
    }
    if (depth + ellipses > parser->rule->depth) {
        parser->rule->depth = depth + ellipses;
    }
    Shape *item = parse_shape(parser, form, depth + ellipses);
    item->ellipses = ellipses;
    item->first = first;
    item->end = contents_so_far(parser);
    if (parser->in_template && ellipses > 0) {
        check_repeated_template(parser, item, form, depth + ellipses);
    }
    parser->ex->nesting = nesting;
    return item;
}

static Shape *parse_sequence(Parser *parser, ShapeKind kind, Forms forms, Form tail, size_t depth) {
    Buffer *items = scratch_buffer(parser->ex->cx);
    size_t all_ellipses = 0;
    for (size_t i = 0; i < forms.count;) {
        const Form form = forms.at[i++];
        size_t ellipses = 0;
        for (; i < forms.count && is_ellipsis(parser, forms.at[i].datum); i++) {
            ellipses++;
        }
        all_ellipses += ellipses;
        if (!parser->in_template && all_ellipses > 1) {
            syntax_error(parser->ex, form,
                         "syntax-rules: a list in a pattern has a second ellipsis, after");
        }
        count_output(parser->ex, form.position);
        push_value(items, object_value(parse_item(parser, form, depth, ellipses)));
    }
    Shape *shape = make_shape(parser, kind, NIL);
    shape->items = values_as_vector(parser->ex->cx, items);
    shape->tail = object_value(parse_item(parser, tail, depth, 0));
    return shape;
}

static Shape *parse_list(Parser *parser, Form form, size_t depth) {
    Form tail;
    const Forms items = split_dotted(parser->ex, form, &tail);
    if (parser->in_template && items.count == 2 && tail.datum == NIL &&
        is_ellipsis(parser, items.at[0].datum)) {
        parser->escaped = true;
        Shape *shape = parse_shape(parser, items.at[1], depth);
        parser->escaped = false;
        return shape;
    }
    return parse_sequence(parser, SHAPE_LIST, items, tail, depth);
}

static Shape *parse_shape(Parser *parser, Form form, size_t depth) {
    if (is_pair(form.datum)) {
        return parse_list(parser, form, depth);
    }
    if (has_type(form.datum, TYPE_VECTOR)) {
        const Form tail = {NIL, form.position};
        return parse_sequence(parser, SHAPE_VECTOR, split_vector(parser->ex, form), tail, depth);
    }
    if (!is_identifier(form.datum)) {
        return make_shape(parser, SHAPE_CONSTANT, form.datum);
    }
    if (is_ellipsis(parser, form.datum)) {
        syntax_error(parser->ex, form, "syntax-rules: there is nothing to repeat before");
    }
    return parser->in_template ? parse_template_name(parser, form, depth)
                               : parse_pattern_name(parser, form, depth);
}

static Value parse_rule(Parser parser, const Use *use, Form form) {
    Context *cx = parser.ex->cx;
    const Forms items = expect_list(parser.ex, use, "a rule (pattern template)", form, 2, 2);
    const Form pattern = items.at[0];
    if (!is_pair(pattern.datum)) {
        expected(parser.ex, use, "a pattern that is a list", pattern);
    }
    Rule *rule = NEW_OBJECT(cx, TYPE_MACRO, Rule, pattern);
    parser.rule = rule;
    parser.variable_indices = index_map_create(cx);
    parser.variables = scratch_buffer(cx);
    parser.name_indices = index_map_create(cx);
    parser.uses = scratch_buffer(cx);
    const Form operands = {cdr(pattern.datum), pattern.position};
    rule->pattern = object_value(parse_shape(&parser, operands, 0));
    parser.in_template = true;
    rule->template = object_value(parse_shape(&parser, items.at[1], 0));
    rule->uses = values_as_vector(cx, parser.uses);
    return object_value(rule);
}

Value parse_rules(Expander *ex, const Use *use) {
    const Scratch *mark = ex->cx->scratch;
    Parser parser = {.ex = ex, .ellipsis = FALSE_VALUE, .literals = index_map_create(ex->cx)};
    Forms rest = use->operands;
    if (rest.count > 0 && is_identifier(rest.at[0].datum)) {
        parser.ellipsis = rest.at[0].datum;
        rest = forms_from(rest, 1);
    }
    if (rest.count == 0) {
        expected(ex, use, "(syntax-rules (literal ...) (pattern template) ...)", use->form);
    }
    const Forms literals = expect_list(ex, use, "a list of literals", rest.at[0], 0, ANY_NUMBER);
    for (size_t i = 0; i < literals.count; i++) {
        if (!is_identifier(literals.at[i].datum)) {
            expected(ex, use, "a list of literals before the rules", rest.at[0]);
        }
        index_map_set(parser.literals, literals.at[i].datum, i);
    }
    Buffer *rules = scratch_buffer(ex->cx);
    for (size_t i = 1; i < rest.count; i++) {
        push_value(rules, parse_rule(parser, use, rest.at[i]));
    }
    const Value list = values_as_list(ex->cx, rules);
    scratch_release(ex->cx, mark);
    return list;
}
