/* Compiled procedures: threaded code for a register machine whose registers are a stack frame.
 *
 *     R[0]   the link: the call instruction to return to, and then the value returned
 *     R[1]   the closure
 *     R[2..] arguments, local variables, temporaries
 *
 * A call's frame overlaps its caller's from register `a` of the call instruction on.
 *
 * Cycles are not charged instruction by instruction. The compiler carries the price of the source
 * evaluated so far along each path, and only calls, returns and taken jumps pay it. */
#pragma once

#include "interp/object/context.h"
#include "interp/object/primitive.h"
#include "interp/vm/budget.h"

typedef enum {
#define OPCODE(NAME, name) OP_##NAME,
#define TEST(NAME, name) OP_IF_##NAME, OP_UNLESS_##NAME,
#include "interp/vm/opcodes.def"
#undef OPCODE
#undef TEST
    OPCODE_COUNT,
} Opcode;

typedef uint16_t Register;

enum {
    LINK_SLOT = 0,
    CLOSURE_SLOT = 1,
    FIRST_ARGUMENT = 2,
    FRAME_SLACK = 8, /* Above every frame, for the records that interrupt it. */
    MOST_REGISTERS = 65000,
};

/* Why the VM stopped. */
typedef enum {
    EXIT_CONTINUE, /* Only to unwind the C stack: go on from the saved registers. */
    EXIT_POLL,     /* The budget is spent, or the CE has been interrupted. */
    EXIT_FINISHED, /* The bottom frame is returning. */
    EXIT_SWITCHED, /* A primitive has taken the stack away. */
} Exit;

typedef struct Vm Vm;
typedef struct Instruction Instruction;
typedef Exit Handler(Vm *vm, const Instruction *pc, Value *fp, Budget budget);

/* Registers that are set aside for a call in preparation, and hold rubbish so far. */
typedef struct Hole {
    const struct Hole *lower;
    Register start;
    Register count;
} Hole;

/* What the slow paths, the collector and error reports know about an instruction. */
typedef struct {
    Position position;
    Budget pending; /* Incurred on the way here and not yet paid. */
    const Hole *holes;
    const Primitive *primitive; /* The one that the instruction stands for. */
    uint8_t operand_count;      /* Its operands are R[b], then R[c] or K, then R[a]. */
    bool constant_operand;
    bool has_result;
    Register top; /* The registers from 1 to below here hold values, but for the holes. */
    Register frame_size;
} Site;

struct Instruction {
    Handler *run;
    Budget price;
    Value constant;
    union {
        const Instruction *target;   /* Of a jump. */
        const struct Code *expected; /* Of a call: what it entered before. Collections forget it. */
    };
    const Site *site;
    uint16_t opcode;
    Register a;
    Register b;
    Register c;
};

/* One block of the arena's pool, freed by the collector once no closure refers to it. */
typedef struct Code {
    CodeHead head;
    struct Code *next;
    size_t bytes;
    atomic_bool marked;
    bool has_rest;
    uint32_t required;
    uint32_t arity; /* `required`, or a count that no call has when there is a rest parameter. */
    uint32_t frame_size;
    uint32_t captured_count;
    uint32_t instruction_count;
    const Register *captured_from; /* In the frame that makes the closure. */
    Instruction instructions[];
} Code;

#define OPCODE(NAME, name) Handler op_##name;
#define TEST(NAME, name) Handler op_if_##name, op_unless_##name;
#include "interp/vm/opcodes.def"
#undef OPCODE
#undef TEST

extern Handler *const handlers[OPCODE_COUNT];

/* Links to frames that the runtime makes. Each is a call that never ran, then what follows it. */
extern const Instruction bottom_link[2];
extern const Instruction retry_link[2];
extern const Instruction escape_link[2];
extern const Instruction future_link[2];
extern const Instruction placed_link[2];
extern const Instruction operand_link[2];

static inline bool is_call(Opcode opcode) {
    return opcode >= OP_CALL && opcode <= OP_TAIL_GLOBAL;
}

static inline const Code *closure_code(Value closure) {
    return as_object(as_closure(closure)->code);
}

static inline Value link_value(const Instruction *link) {
    return tag_pointer(link, TAG_FIXNUM);
}

static inline const Instruction *as_link(Value value) {
    return untag(value, TAG_FIXNUM);
}
