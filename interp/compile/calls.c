/* Code for calls, and for the named lets that become loops. A loop is priced as the closure and the
 * calls that the source asks for, though it makes neither. */

#include <string.h>

#include "interp/compile/expressions.h"
#include "interp/object/scratch.h"
#include "interp/vm/makers.h"
#include "support/memory.h"

void generate_loop(Emitter *emitter, const Node *letrec, Target target) {
    const Node *lambda = loop_lambda(letrec);
    const Node *first_call = last_child(letrec);
    const Prices *prices = &emitter->prices;
    incur(emitter, prices->closure);
    incur(emitter, prices->assignment);
    incur(emitter, prices->variable);
    for (size_t i = 0; i < lambda->variable_count; i++) {
        lambda->variables[i]->use->reg = generate_temporary(emitter, first_call->children[i + 1]);
    }
    incur(emitter, prices->call);
    Label *head = make_label(emitter);
    letrec->variables[0]->use->loop_head = head;
    place_label(emitter, head);
    box_parameters(emitter, lambda);
    generate(emitter, last_child(lambda), target);
}

static bool mentioned_after(const Node *call, size_t child, const Variable *variable) {
    for (size_t i = child + 1; i < call->child_count; i++) {
        if (mentions(call->children[i], variable)) {
            return true;
        }
    }
    return false;
}

/* A loop's call of itself. A new value goes straight into its variable, unless a later operand
 * needs the old one; then it is moved there at the end. LOOP does one of those moves. */
static void generate_iteration(Emitter *emitter, const Node *call, const VariableUse *name) {
    const Node *lambda = name->loop;
    Operation *moves = scratch_allocate(emitter->cx, call->child_count * sizeof *moves);
    size_t move_count = 0;
    incur(emitter, emitter->prices.variable);
    for (size_t i = 0; i < lambda->variable_count; i++) {
        const Variable *variable = lambda->variables[i];
        const Node *operand = call->children[i + 1];
        const bool unchanged = is_in_register(emitter, operand) && operand->variable == variable;
        if (unchanged || !mentioned_after(call, i + 1, variable)) {
            generate(emitter, operand, into(variable->use->reg));
        } else {
            const Register value = generate_temporary(emitter, operand);
            moves[move_count++] =
                (Operation){.opcode = OP_MOVE, .a = variable->use->reg, .b = value};
        }
    }
    incur(emitter, emitter->prices.call);
    for (size_t i = 1; i < move_count; i++) {
        emit(emitter, moves[i]);
    }
    moves[0].opcode = OP_LOOP;
    moves[0].label = name->loop_head;
    emit(emitter, moves[0]);
}

/* Unlike is_built_in, it ignores any `set!`, which may never run and so must change no price. */
static bool began_as_built_in(const Node *node) {
    return node->kind == NODE_GLOBAL && node->cell->built_in;
}

/* A program's call of a built-in procedure is not made a tail call, so that an error inside it
 * still has a source position. The exceptions are the procedures that must themselves make a tail
 * call. */
static bool keeps_frame(const Emitter *emitter, const Node *callee) {
    static const char *const tail_callers[] = {
        "apply",   "call/cc",       "call-with-current-continuation",
        "call/ep", "call/sc",       "call-with-values",
        "eval",    "%apply-vector", "%guard",
    };
    for (size_t i = 0; i < COUNT_OF(tail_callers); i++) {
        if (names_built_in(callee, tail_callers[i])) {
            return false;
        }
    }
    return emitter->origin == ORIGIN_PROGRAM && is_built_in(callee);
}

/* An operator that cannot change while the operands are evaluated is fetched by the call itself. */
static Operation begin_call(Emitter *emitter, const Node *callee, bool tail) {
    Operation call = {.opcode = tail ? OP_TAIL_CALL : OP_CALL, .a = emitter->top};
    if (callee->kind == NODE_GLOBAL && !callee->cell->assigned) {
        incur(emitter, emitter->prices.variable);
        call.opcode = tail ? OP_TAIL_GLOBAL : OP_CALL_GLOBAL;
        call.constant = object_value(callee->cell);
        open_dead_range(emitter, FIRST_ARGUMENT);
    } else if (is_in_register(emitter, callee)) {
        call.b = generate_operand(emitter, callee);
        open_dead_range(emitter, FIRST_ARGUMENT);
    } else {
        open_dead_range(emitter, CLOSURE_SLOT);
        call.b = generate_temporary(emitter, callee);
        if (callee->kind == NODE_GLOBAL && !callee->cell->built_in) {
            /* A call whose operator has no `set!` pays for no access, so this one gets it back. */
            incur(emitter, -emitter->prices.access);
        }
    }
    return call;
}

/* Only the `future` macro can name the primitive, and it always passes a thunk. */
static bool is_lazy_future(const Emitter *emitter, const Node *call) {
    return emitter->cx->world->lazy_futures && names_built_in(call->children[0], "%future") &&
           call->child_count == 2 && call->children[1]->kind == NODE_LAMBDA;
}

/* OP_NONE if there is none for this call. */
static Opcode intrinsic_of(const Node *call) {
    const Primitive *primitive = primitive_of(call);
    for (Opcode opcode = 0; primitive != NULL && opcode < OPCODE_COUNT; opcode++) {
        const OpcodeInfo *info = &opcodes[opcode];
        if (info->intrinsic != NULL && info->argument_count == call->child_count - 1 &&
            strcmp(info->intrinsic, primitive->name) == 0) {
            return opcode;
        }
    }
    return OP_NONE;
}

/* Turns the call into a CALL_PATH, if that can do it. */
static void shorten_path_call(const Context *cx, const Node *call, Operation *operation) {
    const Primitive *primitive = primitive_of(call);
    if (primitive == NULL || operation->opcode != OP_CALL_GLOBAL || operation->c != 1 ||
        cx->times_accesses || is_watched(cx) || cx->world->line_meter != NULL) {
        return;
    }
    const char *letters = primitive->name + 1;
    const size_t count = strspn(letters, "ad");
    if (primitive->name[0] == 'c' && strcmp(letters + count, "r") == 0) {
        operation->opcode = OP_CALL_PATH;
        operation->primitive = primitive;
        operation->b = 1;
        for (size_t i = 0; i < count; i++) {
            operation->b = (Register)(2 * operation->b + (letters[i] == 'd'));
        }
    }
}

/* Turns the call into a CALL_MAKER, if that can do it. */
static void shorten_maker_call(const Context *cx, const Node *call, Operation *operation) {
    static const char *const names[MAKER_COUNT] = {
        [MAKER_LIST] = "list",
        [MAKER_VECTOR] = "vector",
        [MAKER_RECORD] = "%record",
        [MAKER_FILLED_VECTOR] = "make-vector",
    };
    const Primitive *primitive = primitive_of(call);
    if (primitive == NULL || operation->opcode != OP_CALL_GLOBAL || operation->c == 0 ||
        is_watched(cx) || cx->world->line_meter != NULL) {
        return;
    }
    for (Maker maker = 0; maker < MAKER_COUNT; maker++) {
        if (strcmp(names[maker], primitive->name) == 0 &&
            (maker != MAKER_FILLED_VECTOR || operation->c == 2)) {
            operation->opcode = OP_CALL_MAKER;
            operation->primitive = primitive;
            operation->b = (Register)maker;
        }
    }
}

/* (%order 'name variable), which only shipped code can write. It has no price, so the variable must
 * be one that is not assigned. */
static void generate_ordering(Emitter *emitter, const Node *call) {
    static const char *const names[] = {
#define ORDERING(constant, name) name,
#include "interp/object/orderings.def"
#undef ORDERING
    };
    const char *name = as_symbol(call->children[1]->constant)->name;
    for (size_t kind = 0; kind < COUNT_OF(names) && is_watched(emitter->cx); kind++) {
        if (names[kind] != NULL && strcmp(names[kind], name) == 0) {
            const bool has_object = call->child_count > 2;
            const Register object =
                has_object ? variable_register(emitter, call->children[2]->variable) : CLOSURE_SLOT;
            emit(
                emitter,
                (Operation){.opcode = OP_ORDER, .a = (Register)kind, .b = object, .c = has_object});
        }
    }
}

void generate_call(Emitter *emitter, const Node *call, Target target) {
    const Node *callee = call->children[0];
    if (callee->kind == NODE_LOCAL && callee->variable->use->loop != NULL) {
        generate_iteration(emitter, call, callee->variable->use);
        return;
    }
    if (names_built_in(callee, "%order")) {
        generate_ordering(emitter, call);
        deliver_constant(emitter, UNSPECIFIED, target);
        return;
    }
    if (generate_inline(emitter, call, target)) {
        return;
    }
    const bool lazy = is_lazy_future(emitter, call);
    const Opcode intrinsic = intrinsic_of(call);
    const bool is_intrinsic = intrinsic != OP_NONE;
    const bool tail =
        target.kind == TARGET_RETURN && !lazy && !is_intrinsic && !keeps_frame(emitter, callee);
    Operation operation = begin_call(emitter, callee, tail);
    for (size_t i = 1; i < call->child_count; i++) {
        generate_temporary(emitter, call->children[i]);
    }
    operation.c = (Register)(call->child_count - 1);
    incur(emitter, began_as_built_in(callee) ? emitter->prices.primitive : emitter->prices.call);
    if (is_intrinsic) {
        operation.opcode = intrinsic;
        operation.b = operation.a + FIRST_ARGUMENT;
    } else if (lazy) {
        operation.opcode = OP_FUTURE;
        operation.b = operation.a + FIRST_ARGUMENT;
        incur(emitter, emitter->prices.lazy_future);
    } else {
        shorten_path_call(emitter->cx, call, &operation);
        shorten_maker_call(emitter->cx, call, &operation);
    }
    emit(emitter, operation);
    close_dead_range(emitter);
    emitter->top = operation.a;
    deliver(emitter, operation.a, target);
}
