/* What the files of the code generator share. It walks the tree once, and passes each expression a
 * Target that says where its value goes (destination-driven code generation). */
#pragma once

#include "interp/compile/emitter.h"

typedef enum {
    TARGET_RETURN,   /* The expression is in tail position. */
    TARGET_EFFECT,   /* Its value is dropped. */
    TARGET_REGISTER, /* Its value goes to register `index`. */
    TARGET_BRANCH,   /* It jumps to `label` if its truth is `when`, and otherwise falls through. */
} TargetKind;

/* What is to become of an expression's value. The register is either `top` or one in use. It is
 * written last, so the expression may still read its old value. */
typedef struct {
    TargetKind kind;
    Register index;
    bool when;
    Label *label;
} Target;

static inline Target into(Register index) {
    return (Target){.kind = TARGET_REGISTER, .index = index};
}

static inline Target branch(bool when, Label *label) {
    return (Target){.kind = TARGET_BRANCH, .when = when, .label = label};
}

/* The price of a step that binds or reads the variable, which is NULL for a global one. */
static inline Budget price_with(const Variable *variable, Budget price) {
    return variable != NULL && variable->unpriced ? 0 : price;
}

/* generate.c. Only generate_temporary and generate_operand change `top`. */
void generate(Emitter *emitter, const Node *node, Target target);

/* Leaves the value in a new register, and takes that register. */
Register generate_temporary(Emitter *emitter, const Node *node);

/* The same, but a variable that is in a register already stays there. */
Register generate_operand(Emitter *emitter, const Node *node);

/* An instruction makes its value in result_register, and `deliver` then sends it to the target. */
Register result_register(const Emitter *emitter, Target target);
void deliver(Emitter *emitter, Register source, Target target);
void deliver_constant(Emitter *emitter, Value constant, Target target);

/* Jumps to the end of a form whose value has been delivered. */
void jump_with_value(Emitter *emitter, Label *end, Target target);

/* variables.c */
bool is_in_register(const Emitter *emitter, const Node *node);
Register variable_register(Emitter *emitter, const Variable *variable);
void generate_reference(Emitter *emitter, const Node *node, Target target);
void generate_assignment(Emitter *emitter, const Node *node, Target target);
void generate_lambda(Emitter *emitter, const Node *lambda, Target target);
void box_parameters(Emitter *emitter, const Node *binder);

/* Binds the variables of a NODE_LET or NODE_LETREC, taking their registers. */
void generate_bindings(Emitter *emitter, const Node *node);

/* calls.c */
void generate_call(Emitter *emitter, const Node *call, Target target);
void generate_loop(Emitter *emitter, const Node *letrec, Target target);

/* inline.c */

/* Whether the node calls an inlined primitive whose value is always #t or #f. */
bool is_inline_test(const Node *node);

/* These return false, having emitted nothing, unless the node is a call that they can inline. The
 * second is for a TARGET_BRANCH, and the first for the other targets. */
bool generate_inline(Emitter *emitter, const Node *call, Target target);
bool generate_inline_test(Emitter *emitter, const Node *node, Target target);

/* Branches on the value in a register. */
void emit_truth_test(Emitter *emitter, Register value, Target target);
