/* The code generator's dispatch on the kind of node, and the code for `if`, `or` and sequences. */
#include "interp/compile/generate.h"

#include "interp/compile/expressions.h"

Register result_register(const Emitter *emitter, Target target) {
    return target.kind == TARGET_REGISTER ? target.index : emitter->top;
}

/* Emits an instruction while `kept` holds a value. If that register is `top` and so not yet
 * claimed, it is claimed for this instruction, to put it in the stack map. */
static void emit_keeping(Emitter *emitter, Register kept, Operation operation) {
    const Register top = emitter->top;
    if (kept == top) {
        take_register(emitter);
    }
    emit(emitter, operation);
    emitter->top = top;
}

void deliver(Emitter *emitter, Register source, Target target) {
    if (target.kind == TARGET_RETURN) {
        emit_keeping(emitter, source, (Operation){.opcode = OP_RETURN, .b = source});
    } else if (target.kind == TARGET_REGISTER && target.index != source) {
        emit_keeping(emitter, source,
                     (Operation){.opcode = OP_MOVE, .a = target.index, .b = source});
    }
}

void deliver_constant(Emitter *emitter, Value constant, Target target) {
    if (target.kind == TARGET_RETURN) {
        emit(emitter, (Operation){.opcode = OP_RETURN_CONSTANT, .constant = constant});
    } else if (target.kind == TARGET_REGISTER) {
        emit(emitter, (Operation){.opcode = OP_CONSTANT, .a = target.index, .constant = constant});
    }
}

void jump_with_value(Emitter *emitter, Label *end, Target target) {
    const Register kept = target.kind == TARGET_REGISTER ? target.index : CLOSURE_SLOT;
    emit_keeping(emitter, kept, (Operation){.opcode = OP_JUMP, .label = end});
}

Register generate_temporary(Emitter *emitter, const Node *node) {
    generate(emitter, node, into(emitter->top));
    return take_register(emitter);
}

Register generate_operand(Emitter *emitter, const Node *node) {
    if (!is_in_register(emitter, node)) {
        return generate_temporary(emitter, node);
    }
    incur(emitter, price_with(node->variable, emitter->prices.variable));
    return variable_register(emitter, node->variable);
}

static void generate_if(Emitter *emitter, const Node *node, Target target) {
    Label *otherwise = make_label(emitter);
    Label *end = make_label(emitter);
    incur(emitter, emitter->prices.branch);
    generate(emitter, node->children[0], branch(false, otherwise));
    generate(emitter, node->children[1], target);
    jump_with_value(emitter, end, target);
    place_label(emitter, otherwise);
    generate(emitter, node->children[2], target);
    place_label(emitter, end);
}

static void generate_or(Emitter *emitter, const Node *node, Target target) {
    const Register top = emitter->top;
    Label *end = make_label(emitter);
    for (size_t i = 0; i + 1 < node->child_count; i++) {
        const Node *child = node->children[i];
        Label *next = make_label(emitter);
        incur(emitter, emitter->prices.branch);
        if (is_inline_test(child)) {
            generate(emitter, child, branch(false, next));
            deliver_constant(emitter, TRUE_VALUE, target);
        } else {
            const Register value = generate_operand(emitter, child);
            emit_truth_test(emitter, value, branch(false, next));
            deliver(emitter, value, target);
            emitter->top = top;
        }
        jump_with_value(emitter, end, target);
        place_label(emitter, next);
    }
    generate(emitter, last_child(node), target);
    place_label(emitter, end);
}

/* Generates a sequence or a binding form, whose value is that of its last child. */
static void generate_block(Emitter *emitter, const Node *node, Target target) {
    if (node->kind == NODE_SEQUENCE) {
        for (size_t i = 0; i + 1 < node->child_count; i++) {
            generate(emitter, node->children[i], (Target){.kind = TARGET_EFFECT});
        }
    } else {
        generate_bindings(emitter, node);
    }
    generate(emitter, last_child(node), target);
}

static void generate_value(Emitter *emitter, const Node *node, Target target) {
    switch (node->kind) {
    case NODE_CONSTANT:
        incur(emitter, emitter->prices.constant);
        deliver_constant(emitter, node->constant, target);
        break;
    case NODE_LOCAL:
    case NODE_GLOBAL:
        generate_reference(emitter, node, target);
        break;
    case NODE_SET_LOCAL:
    case NODE_SET_GLOBAL:
    case NODE_DEFINE:
        generate_assignment(emitter, node, target);
        break;
    case NODE_IF:
        generate_if(emitter, node, target);
        break;
    case NODE_OR:
        generate_or(emitter, node, target);
        break;
    case NODE_CALL:
        generate_call(emitter, node, target);
        break;
    case NODE_LAMBDA:
        generate_lambda(emitter, node, target);
        break;
    case NODE_SEQUENCE:
    case NODE_LET:
    case NODE_LETREC:
        if (loop_lambda(node) != NULL) {
            generate_loop(emitter, node, target);
        } else {
            generate_block(emitter, node, target);
        }
        break;
    }
}

static void branch_on_or(Emitter *emitter, const Node *node, Target target) {
    Label *end = make_label(emitter);
    for (size_t i = 0; i + 1 < node->child_count; i++) {
        incur(emitter, emitter->prices.branch);
        generate(emitter, node->children[i], branch(true, target.when ? target.label : end));
    }
    generate(emitter, last_child(node), target);
    place_label(emitter, end);
}

/* For a TARGET_BRANCH. Where it can, it jumps without first making a boolean. */
static void generate_test(Emitter *emitter, const Node *node, Target target) {
    if (node->kind == NODE_CONSTANT && !is_future(node->constant)) {
        incur(emitter, emitter->prices.constant);
        if ((node->constant != FALSE_VALUE) == target.when) {
            emit(emitter, (Operation){.opcode = OP_JUMP, .label = target.label});
        }
    } else if (node->kind == NODE_IF) {
        generate_if(emitter, node, target);
    } else if (node->kind == NODE_OR) {
        branch_on_or(emitter, node, target);
    } else if (node->kind == NODE_SEQUENCE || node->kind == NODE_LET) {
        generate_block(emitter, node, target);
    } else if (!generate_inline_test(emitter, node, target)) {
        emit_truth_test(emitter, generate_operand(emitter, node), target);
    }
}
void generate(Emitter *emitter, const Node *node, Target target) {
    const Position position = emitter->position;
    const Register top = emitter->top;
    emitter->position = node->position;
    if (target.kind == TARGET_BRANCH) {
        generate_test(emitter, node, target);
    } else {
        generate_value(emitter, node, target);
    }
    emitter->position = position;
    emitter->top = top;
}
