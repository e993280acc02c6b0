/* The parts of the code generator, which call each other. */
#pragma once

#include "interp/compile/emitter.h"

typedef enum {
    TARGET_RETURN,
    TARGET_EFFECT,
    TARGET_REGISTER,
} TargetKind;

/* Where a value goes. A register is `top` or one in use; either way it is written last. */
typedef struct {
    TargetKind kind;
    Register index;
} Target;

static inline Target into(Register index) {
    return (Target){TARGET_REGISTER, index};
}

/* generate.c. All of these but the two that say so leave `top` as it was. */
void generate(Emitter *emitter, const Node *node, Target target);

/* Jumps to `label` when the value's truth is `when`, and otherwise falls through. */
void generate_branch(Emitter *emitter, const Node *node, bool when, Label *label);

/* Leaves the value in a new register, and takes that register. */
Register generate_temporary(Emitter *emitter, const Node *node);

/* The same, but a variable that is in a register already stays there. */
Register generate_operand(Emitter *emitter, const Node *node);

/* For a value that one instruction makes: the register to make it in, and what to do after. */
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

/* inline.c. These return false, having emitted nothing, unless the call has an instruction. */
bool generate_inline(Emitter *emitter, const Node *call, Target target);
bool generate_inline_branch(Emitter *emitter, const Node *call, bool when, Label *label);
void emit_truth_test(Emitter *emitter, Register value, bool when, Label *label);
