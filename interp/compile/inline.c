/* Inlined primitives: calls that compile to instructions of their own. The instruction remembers
 * its primitive, which the VM calls for operands that the fast path does not handle. */
#include <string.h>

#include "interp/compile/expressions.h"
#include "interp/object/scratch.h"
#include "support/memory.h"

typedef enum {
    INLINE_PLAIN, /* One instruction. */
    INLINE_FOLD,  /* One for each operand after the first, from left to right. */
    INLINE_PATH,  /* The cars and cdrs that its name spells. */
    INLINE_TEST,  /* A conditional jump. */
    INLINE_NOT,   /* None: it reverses the branch on its operand. */
} InlineKind;

typedef struct {
    const char *name;
    InlineKind kind;
    uint8_t operand_count;
    Opcode opcode;
    Opcode with_constant; /* For a constant second operand; OP_NONE if there is none. */
    Value implied;        /* What a test of one operand compares it with. */
} Inline;

static const Inline inlines[] = {
    {"car", INLINE_PATH, 1, OP_CAR, OP_NONE, 0},
    {"cdr", INLINE_PATH, 1, OP_CDR, OP_NONE, 0},
    {"caar", INLINE_PATH, 1, OP_CAR, OP_NONE, 0},
    {"cadr", INLINE_PATH, 1, OP_CAR, OP_NONE, 0},
    {"cdar", INLINE_PATH, 1, OP_CDR, OP_NONE, 0},
    {"cddr", INLINE_PATH, 1, OP_CDR, OP_NONE, 0},
    {"touch", INLINE_PLAIN, 1, OP_TOUCH, OP_NONE, 0},
    {"cons", INLINE_PLAIN, 2, OP_CONS, OP_NONE, 0},
    {"set-car!", INLINE_PLAIN, 2, OP_SET_CAR, OP_NONE, 0},
    {"set-cdr!", INLINE_PLAIN, 2, OP_SET_CDR, OP_NONE, 0},
    {"vector-ref", INLINE_PLAIN, 2, OP_VECTOR_REF, OP_NONE, 0},
    {"vector-set!", INLINE_PLAIN, 3, OP_VECTOR_SET, OP_NONE, 0},
    {"vector-length", INLINE_PLAIN, 1, OP_VECTOR_LENGTH, OP_NONE, 0},
    {"+", INLINE_FOLD, 2, OP_ADD, OP_ADD_K, 0},
    {"-", INLINE_FOLD, 2, OP_SUBTRACT, OP_SUBTRACT_K, 0},
    {"*", INLINE_FOLD, 2, OP_MULTIPLY, OP_NONE, 0},
    {"/", INLINE_FOLD, 2, OP_DIVIDE, OP_NONE, 0},
    {"quotient", INLINE_PLAIN, 2, OP_QUOTIENT, OP_NONE, 0},
    {"remainder", INLINE_PLAIN, 2, OP_REMAINDER, OP_NONE, 0},
    {"modulo", INLINE_PLAIN, 2, OP_MODULO, OP_NONE, 0},
    {"abs", INLINE_PLAIN, 1, OP_ABS, OP_NONE, 0},
    {"not", INLINE_NOT, 1, OP_NONE, OP_NONE, 0},
    {"pair?", INLINE_TEST, 1, OP_IF_PAIR, OP_NONE, 0},
    {"null?", INLINE_TEST, 1, OP_IF_EQ_K, OP_NONE, NIL},
    {"zero?", INLINE_TEST, 1, OP_IF_EQUAL_K, OP_NONE, 0},
    {"eq?", INLINE_TEST, 2, OP_IF_EQ, OP_IF_EQ_K, 0},
    {"eqv?", INLINE_TEST, 2, OP_IF_EQV, OP_IF_EQ_K, 0},
    {"=", INLINE_TEST, 2, OP_IF_EQUAL, OP_IF_EQUAL_K, 0},
    {"<", INLINE_TEST, 2, OP_IF_LESS, OP_IF_LESS_K, 0},
    {">", INLINE_TEST, 2, OP_IF_GREATER, OP_IF_GREATER_K, 0},
    {"<=", INLINE_TEST, 2, OP_IF_AT_MOST, OP_IF_AT_MOST_K, 0},
    {">=", INLINE_TEST, 2, OP_IF_AT_LEAST, OP_IF_AT_LEAST_K, 0},
};

static const Inline *inline_of(const Node *call) {
    const Primitive *primitive = primitive_of(call);
    const size_t count = call->child_count - 1;
    for (size_t i = 0; primitive != NULL && i < COUNT_OF(inlines); i++) {
        const Inline *row = &inlines[i];
        if (strcmp(row->name, primitive->name) == 0) {
            const bool fits =
                count == row->operand_count || (row->kind == INLINE_FOLD && count > 2);
            return fits ? row : NULL;
        }
    }
    return NULL;
}

static bool is_test(const Inline *row) {
    return row != NULL && (row->kind == INLINE_TEST || row->kind == INLINE_NOT);
}

bool is_inline_test(const Node *node) {
    return is_test(inline_of(node));
}
static bool suits_constant_form(const Inline *row, const Node *operand) {
    if (row->with_constant == OP_NONE || operand->kind != NODE_CONSTANT) {
        return false;
    }
    const Value constant = operand->constant;
    const bool has_identity = tag_of(constant) == TAG_IMMEDIATE || is_symbol(constant);
    return is_fixnum(constant) || (row->with_constant == OP_IF_EQ_K && has_identity);
}

/* Evaluates the operands, and returns the instruction that is left to do. */
static Operation prepare(Emitter *emitter, const Node *call, const Inline *row) {
    Operation operation = {
        .opcode = row->opcode,
        .constant = row->implied,
        .primitive = primitive_of(call),
        .operand_count = row->operand_count,
    };
    incur(emitter, emitter->prices.variable);
    operation.b = generate_operand(emitter, call->children[1]);
    if (call->child_count == 3 && suits_constant_form(row, call->children[2])) {
        incur(emitter, emitter->prices.constant);
        operation.opcode = row->with_constant;
        operation.constant = call->children[2]->constant;
    } else if (row->operand_count > 1) {
        operation.c = generate_operand(emitter, call->children[2]);
    }
    if (row->operand_count > 2) {
        operation.a = generate_operand(emitter, call->children[3]);
    }
    return operation;
}

/* Emits an inner step of a compound operation, and makes its result the first operand. */
static void emit_step(Emitter *emitter, Operation *operation, Operation step) {
    step.a = emitter->top;
    emit_with_memory(emitter, step);
    operation->b = take_register(emitter);
}

static void follow_path(Emitter *emitter, Operation *operation, const char *name) {
    const World *world = emitter->cx->world;
    Operation inner = *operation;
    inner.opcode = name[2] == 'a' ? OP_CAR : OP_CDR;
    inner.primitive = primitive_named(world, name[2] == 'a' ? "car" : "cdr");
    emit_step(emitter, operation, inner);
    operation->primitive = primitive_named(world, name[1] == 'a' ? "car" : "cdr");
}

/* All operands are evaluated before any is added in. One may be a future, and adding it would wait
 * for it while later operands could be running. */
static void fold_operands(Emitter *emitter, Operation *operation, const Node *call) {
    Register *rest = scratch_allocate(emitter->cx, call->child_count * sizeof *rest);
    for (size_t i = 3; i < call->child_count; i++) {
        rest[i] = generate_operand(emitter, call->children[i]);
    }
    for (size_t i = 3; i < call->child_count; i++) {
        emit_step(emitter, operation, *operation);
        operation->c = rest[i];
    }
}

static void generate_truth_value(Emitter *emitter, const Node *call, Target target) {
    Label *otherwise = make_label(emitter);
    Label *end = make_label(emitter);
    generate(emitter, call, branch(false, otherwise));
    deliver_constant(emitter, TRUE_VALUE, target);
    jump_with_value(emitter, end, target);
    place_label(emitter, otherwise);
    deliver_constant(emitter, FALSE_VALUE, target);
    place_label(emitter, end);
}

bool generate_inline(Emitter *emitter, const Node *call, Target target) {
    const Inline *row = inline_of(call);
    if (row == NULL) {
        return false;
    }
    if (is_test(row)) {
        generate_truth_value(emitter, call, target);
        return true;
    }
    const Register top = emitter->top;
    const Register result = result_register(emitter, target);
    Operation operation = prepare(emitter, call, row);
    if (row->kind == INLINE_FOLD) {
        fold_operands(emitter, &operation, call);
    } else if (row->kind == INLINE_PATH && strlen(row->name) == 4) {
        follow_path(emitter, &operation, row->name);
    }
    const bool has_result = !opcode_has(operation.opcode, WRITES);
    if (has_result) {
        operation.a = result;
    }
    incur(emitter, emitter->prices.primitive);
    emit_with_memory(emitter, operation);
    emitter->top = top;
    if (has_result) {
        deliver(emitter, result, target);
    } else {
        deliver_constant(emitter, UNSPECIFIED, target);
    }
    return true;
}

/* The operation is the IF of a test. */
static void emit_test(Emitter *emitter, Operation operation, Target target) {
    operation.opcode = target.when ? operation.opcode : opcodes[operation.opcode].negation;
    operation.label = target.label;
    emit(emitter, operation);
}

bool generate_inline_test(Emitter *emitter, const Node *node, Target target) {
    const Inline *row = inline_of(node);
    if (!is_test(row)) {
        return false;
    }
    if (row->kind == INLINE_NOT) {
        incur(emitter, emitter->prices.variable);
        incur(emitter, emitter->prices.primitive);
        generate(emitter, node->children[1], branch(!target.when, target.label));
    } else {
        const Operation operation = prepare(emitter, node, row);
        incur(emitter, emitter->prices.primitive);
        emit_test(emitter, operation, target);
    }
    return true;
}

void emit_truth_test(Emitter *emitter, Register value, Target target) {
    const Operation operation = {
        .opcode = OP_IF_TRUE,
        .b = value,
        .primitive = primitive_named(emitter->cx->world, "touch"),
        .operand_count = 1,
    };
    emit_test(emitter, operation, target);
}
