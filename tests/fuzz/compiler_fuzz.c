/* The expander and the compiler. Each form is compiled, and none is run. */
#include "interp/compile/toplevel.h"
#include "tests/fuzz/support/fuzz.h"
#include "tests/fuzz/support/lisp_rig.h"

enum {
    MAX_DEFERRED_FORMS =
        200 /* A macro can go on making top-level `begin`s for as long as a loop can. */
};

static void compile_deferred(Context *cx, Value forms, int *allowed) {
    for (; is_pair(forms) && --*allowed >= 0; forms = cdr(forms)) {
        compile_deferred(cx, compile_part(cx, car(forms), interaction_environment(cx)), allowed);
    }
}

static void prescan(Context *cx, void *source) {
    prescan_source(cx, *(const Value *)source, interaction_environment(cx));
}

/* The forms before a read error are compiled too, as in the REPL. */
static void compile_all(Context *cx, void *unused) {
    (void)unused;
    const Value environment = interaction_environment(cx);
    Value source = make_source(cx, cx->world->invocation.name, FALSE_VALUE);
    attempt(cx, prescan, &source);
    int allowed = MAX_DEFERRED_FORMS;
    for (Value compiled = NIL; compiled != EOF_VALUE;
         compiled = compile_next_form(cx, source, environment)) {
        compile_deferred(cx, compiled, &allowed);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    with_world(data, size, compile_all);
    return 0;
}
