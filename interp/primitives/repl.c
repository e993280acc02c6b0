/* The primitives with which interp/lib/core/repl.scm reads each form and reports its cost. */
#include <string.h>

#include "interp/compile/toplevel.h"
#include "interp/io/port.h"
#include "interp/io/streams.h"
#include "interp/object/allocate.h"
#include "interp/primitives/tables.h"
#include "interp/repl/repl.h"
#include "interp/text/lexer.h"

static Repl *repl_of(Context *cx) {
    return context_worker(cx)->runtime->repl;
}

/* Moves past the end of the line if only blanks or a comment remain, so that a form that reads
 * input starts on the next line. Returns false if the text ends first. */
static bool skip_empty_rest(Reader *reader) {
    bool in_comment = false;
    for (size_t at = reader->offset; at < reader->length; at++) {
        const char byte = reader->text[at];
        in_comment = in_comment || byte == ';';
        if (byte == '\n') {
            reader->offset = at + 1;
            return true;
        }
        if (!in_comment && byte != ' ' && byte != '\t') {
            return true;
        }
    }
    return false;
}

static bool is_directive(Token token, const char *name) {
    return token.kind == TOKEN_DIRECTIVE && token.length == strlen(name) &&
           memcmp(token.text, name, token.length) == 0;
}

static bool folds_case_after(Reader reader, bool folding) {
    for (Token token = next_token(&reader); token.kind != TOKEN_END; token = next_token(&reader)) {
        folding = is_directive(token, "#!fold-case") ||
                  (folding && !is_directive(token, "#!no-fold-case"));
    }
    return folding;
}

static bool is_blank(Reader reader) {
    return next_token(&reader).kind == TOKEN_END;
}

static void prepare_to_read(Context *cx, Port *port) {
    Repl *repl = repl_of(cx);
    StandardInput *input = &cx->world->streams->input;
    /* Start a new form, so that Ctrl-C spares the processes of earlier ones. */
    repl_note(repl, repl->main)->form++;
    port->position.file = cx->world->invocation.name;
    port->open = true;
    if (input->state == INPUT_IDLE && repl->form_ended_input) {
        repl->form_ended_input = false;
        input->ended = false;
        input->complete = false;
    }
    if (repl->read_line != NULL && cx->world->streams->output->by_line) {
        repl_end_line(context_worker(cx));
    }
}

/* Returns the text of the next form as a source object, or the end of file. A malformed form is
 * consumed whole, and the compiler reports it. */
static Value read_form(Context *cx, Arguments args) {
    Repl *repl = repl_of(cx);
    begin_ordered(cx);
    Port *port = as_port(args.at[0]);
    prepare_to_read(cx, port);
    const UnreadInput unread = port_unread(cx, port);
    Reader start = {.text = unread.bytes, .length = unread.length, .position = port->position};
    Reader end = start;
    const bool whole = skip_datum(&end) && skip_empty_rest(&end);
    if (!whole && !unread.complete) {
        atomic_store(&repl->prompt, is_blank(start) ? "paisim> " : "   ...> ");
        port_await(cx);
    }
    atomic_store(&repl->prompt, NULL);
    Value source = EOF_VALUE;
    if (!is_blank(start)) {
        const Value text = make_bytevector(cx, end.offset);
        memcpy(as_bytevector(text)->bytes, unread.bytes, end.offset);
        source = make_source_at(cx, port->position, port->fold_case, text);
        start.length = end.offset;
        port->fold_case = folds_case_after(start, port->fold_case);
        port_advance(cx, port, unread, end.offset, end.offset);
    }
    end_ordered(cx);
    return source;
}

static Value begin_form(Context *cx, Arguments args) {
    (void)args;
    Repl *repl = repl_of(cx);
    begin_ordered(cx);
    repl->form_began_at = ce_now(cx->ce);
    repl->processes_before_form = (uint64_t)context_worker(cx)->census->created;
    end_ordered(cx);
    return UNSPECIFIED;
}

/* Returns the pair of the cycles that the form took and the processes made meanwhile. */
static Value end_form(Context *cx, Arguments args) {
    (void)args;
    const Repl *repl = repl_of(cx);
    begin_ordered(cx);
    const Cycles cycles = ce_now(cx->ce) - repl->form_began_at;
    const uint64_t made = (uint64_t)context_worker(cx)->census->created;
    end_ordered(cx);
    return cons(cx, make_fixnum(cycles), make_index(made - repl->processes_before_form));
}

static Value tell_cost(Context *cx, Arguments args) {
    const Repl *repl = repl_of(cx);
    if (repl->describe_form != NULL) {
        begin_ordered(cx);
        Buffer text = {0};
        repl->describe_form(&text, cx->ce, cx->machine, fixnum_value(car(args.at[0])),
                            index_value(cdr(args.at[0])));
        repl_tell(context_worker(cx), &text);
        end_ordered(cx);
    }
    return UNSPECIFIED;
}

static Value end_line(Context *cx, Arguments args) {
    (void)args;
    begin_ordered(cx);
    repl_end_line(context_worker(cx));
    end_ordered(cx);
    return UNSPECIFIED;
}

const Primitive repl_primitives[] = {
    PRIMITIVE("%repl-read", "o", read_form),   PRIMITIVE("%repl-begin-form", "", begin_form),
    PRIMITIVE("%repl-end-form", "", end_form), PRIMITIVE("%repl-tell-cost", "p", tell_cost),
    PRIMITIVE("%repl-end-line", "", end_line), END_OF_PRIMITIVES,
};
