/* The primitives beneath `eval` and `load` (interp/lib/core/eval.scm), and `gensym`. */
#include <inttypes.h>

#include "interp/compile/built_ins.h"
#include "interp/compile/toplevel.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/object/utf8.h"
#include "interp/primitives/tables.h"
#include "interp/syntax/library.h"

static Value program_source(Context *cx, Arguments args) {
    (void)args;
    return make_source(cx, cx->world->invocation.name, FALSE_VALUE);
}

static Value program_file(Context *cx, Arguments args) {
    (void)args;
    return string_from_text(cx, cx->world->invocation.name);
}

static Value file_source(Context *cx, Arguments args) {
    return make_source(cx, buffer_text(string_to_utf8(cx, args.at[0])), args.at[1]);
}

static Value prescan(Context *cx, Arguments args) {
    prescan_source(cx, args.at[0], args.at[1]);
    return UNSPECIFIED;
}

static Value next_form(Context *cx, Arguments args) {
    return compile_next_form(cx, args.at[0], args.at[1]);
}

static Value part(Context *cx, Arguments args) {
    return compile_part(cx, args.at[0], args.at[1]);
}

static Value eval(Context *cx, Arguments args) {
    return compile_datum(cx, args.at[0], args.at[1]);
}

static Value check_environment(Context *cx, Arguments args) {
    if (!has_type(args.at[1], TYPE_ENVIRONMENT)) {
        cx->primitive = as_symbol(args.at[0])->name;
        raise_wrong_type(cx, "an environment", args.at[1]);
    }
    return args.at[1];
}

static Value user_environment(Context *cx, Arguments args) {
    (void)args;
    return interaction_environment(cx);
}

static void check_version(Context *cx, Arguments args) {
    if (args.count > 0 && args.at[0] != make_fixnum(5)) {
        raise_wrong_type(cx, "the version 5", args.at[0]);
    }
}

static Value report_environment(Context *cx, Arguments args) {
    check_version(cx, args);
    enter_compiler(cx);
    return leave_compiler(cx, make_standard_environment(cx));
}

static Value null_environment(Context *cx, Arguments args) {
    check_version(cx, args);
    enter_compiler(cx);
    return leave_compiler(cx, make_keyword_environment(cx));
}

static Value gensym(Context *cx, Arguments args) {
    const Value prefix = args.count > 0 ? args.at[0] : intern(cx, "g");
    Buffer *name = NULL;
    if (is_symbol(prefix)) {
        name = scratch_buffer(cx);
        buffer_append(name, as_symbol(prefix)->name, as_symbol(prefix)->length);
    } else if (has_type(prefix, TYPE_STRING)) {
        name = string_to_utf8(cx, prefix);
    } else {
        raise_wrong_type(cx, "a string or a symbol", prefix);
    }
    begin_ordered(cx);
    buffer_format(name, "%" PRIu64, ++cx->world->library->gensym_count);
    end_ordered(cx);
    return make_uninterned_symbol(cx, name->bytes, name->length);
}

const Primitive eval_primitives[] = {
    PRIMITIVE("%program-source", "", program_source),
    PRIMITIVE("%program-file", "", program_file),
    PRIMITIVE("%file-source", "sb", file_source),
    PRIMITIVE("%prescan", "aG", prescan),
    PRIMITIVE("%compile-next-form", "aG", next_form),
    PRIMITIVE("%compile-part", "aG", part),
    PRIMITIVE("%compile-datum", "aG", eval),
    PRIMITIVE("%check-environment", "ya", check_environment),
    PRIMITIVE("interaction-environment", "", user_environment),
    PRIMITIVE("scheme-report-environment", "|a", report_environment),
    PRIMITIVE("null-environment", "|a", null_environment),
    PRIMITIVE("gensym", "|a", gensym),
    END_OF_PRIMITIVES,
};
