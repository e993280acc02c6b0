/* Compiled procedures: threaded code for a register machine.
 *
 * Each instruction holds the address of its handler, a C function that does the work and then
 * tail-calls the handler of the next instruction (handler.h). No central switch decodes opcodes.
 *
 * The registers are the slots of the procedure's stack frame. A callee's frame overlaps its
 * caller's from register `a` of the call instruction on, so arguments are never copied:
 *
 *     caller   | link | closure | arguments, locals, temporaries | R[a] | R[a+1]  | R[a+2] ...
 *                R[0]   R[1]      R[2] ...
 *     callee                                                     | link | closure | arguments ...
 *
 * The link is the address of the call instruction. A return subtracts that instruction's `a` to
 * find the caller's frame, stores the result over the link, and goes on at the instruction after
 * it. */
#pragma once

#include "interp/object/context.h"
#include "interp/object/primitive.h"
#include "interp/vm/budget.h"

typedef enum {
    OP_NONE, /* No instruction. It is zero, so tables can leave it out. */
#define OPCODE(NAME, ...) OP_##NAME,
#include "interp/vm/opcodes.def"
    OPCODE_COUNT,
} Opcode;

typedef uint16_t Register;

enum {
    LINK_SLOT = 0,
    CLOSURE_SLOT = 1,
    FIRST_ARGUMENT = 2,
    FRAME_SLACK = 8, /* Spare slots above every frame, for stub frames; see stack.h. */
    MAX_REGISTERS = 65000,
    TRACKED_REGISTERS = 1024, /* Later ones always count as live, to bound Site.live. */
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

/* Registers reserved for the link and closure of a call whose operands are still being evaluated.
 * They hold stale bits, which the collector must not see. Nested calls give a chain of them. */
typedef struct {
    uint32_t outer; /* The enclosing call's range lies this many entries earlier in the array. */
    Register start;
    Register count; /* Zero ends the chain. */
} DeadRange;

/* What slow paths, the collector and error reports need to know about an instruction. */
typedef struct Site {
    Position position;
    Budget pending; /* The price run up on the way here and not yet paid; see budget.h. */
    const DeadRange *dead;
    const uint64_t *live; /* A bit for each register that may be read from here on, or NULL. */
    const Primitive *primitive; /* For an inlined primitive: what the slow path calls. */
    uint8_t operand_count;      /* Its operands are R[b], then R[c] or K, then R[a]. */
    Register top; /* The stack map: registers 1 to top - 1 hold values, except the dead ranges. */
    Register frame_size;
} Site;

struct Instruction {
    Handler *run;
    Budget price; /* What a call, a return or a taken jump pays. */
    Value constant;
    union {
        const Instruction *target;        /* Of a jump. */
        const struct Code *cached_callee; /* Of a call. A collection clears it. */
    };
    const Site *site;
    uint16_t opcode;
    Register a;
    Register b;
    Register c;
};

/* A compiled lambda. It lies outside the heap, but the collector frees it. */
typedef struct Code {
    CodeHead head;
    struct Code *next;
    size_t bytes;
    atomic_bool marked;
    bool has_rest;
    bool passes_argument_on; /* It does more with its first argument than call it. */
    uint32_t required;
    uint32_t arity; /* `required`, or a count that no call has when there is a rest parameter. */
    uint32_t frame_size;
    uint32_t instruction_count;
    const Register *captured_from; /* Where CLOSURE finds each value to capture. */
    Instruction instructions[];
} Code;

#define OPCODE(NAME, name, ...) Handler op_##name;
#include "interp/vm/opcodes.def"

typedef enum {
    CALLS = 1 << 0,         /* It pays all that is pending, and may cache its callee. */
    RETURNS = 1 << 1,       /* It pays all that is pending. */
    ENDS_PATH = 1 << 2,     /* The next instruction never follows it. */
    WRITES = 1 << 3,        /* It stores into an object, and leaves no result in R[a]. */
    OPERAND_K = 1 << 4,     /* Its primitive's second operand is K, not R[c]. */
    JUMPS_IF_TRUE = 1 << 5, /* It is the IF of a test, not the UNLESS. */
    PROBES = 1 << 6,        /* It times the next instruction's access to memory. */
} OpcodeFlag;

/* A row of opcodes.def. */
typedef struct {
    Handler *run;
    uint8_t flags;
    uint8_t allocates;     /* Words of heap, where the number is fixed. */
    Opcode probe;          /* The instruction that times its access to memory. */
    Opcode negation;       /* For a test: the instruction that jumps when this one does not. */
    const char *intrinsic; /* For an intrinsic: its primitive's name, and how many it takes. */
    uint8_t argument_count;
} OpcodeInfo;

extern const OpcodeInfo opcodes[OPCODE_COUNT];

/* Whether it has any of the OpcodeFlags. */
static inline bool opcode_has(Opcode opcode, unsigned flags) {
    return (opcodes[opcode].flags & flags) != 0;
}

/* The links into stub frames, which the runtime makes and which belong to no procedure. */
extern const Instruction bottom_link[2]; /* Below the oldest frame in a stack's buffer. */
extern const Instruction retry_link[2];  /* Resumes an interrupted instruction. */
extern const Instruction escape_link[2]; /* Holds the tag of a call/ep. */
extern const Instruction future_link[2]; /* These three lie below a marked frame; see marks.h. */
extern const Instruction placed_link[2];
extern const Instruction operand_link[2];

static inline const Code *closure_code(Value closure) {
    return as_object(as_closure(closure)->code);
}

/* The code of a waiting frame, or NULL for a stub. A frame that no longer needs its closure may
 * hold just the code in its place; see stack_clear_holes. */
static inline const Code *frame_code(const Value *frame) {
    const Value held = frame[CLOSURE_SLOT];
    if (is_closure(held)) {
        return closure_code(held);
    }
    return has_type(held, TYPE_CODE) ? as_object(held) : NULL;
}

/* A link is tagged as a fixnum, so the collector passes over it. */
static inline Value link_value(const Instruction *link) {
    return tag_pointer(link, TAG_FIXNUM);
}

static inline const Instruction *as_link(Value value) {
    return untag(value, TAG_FIXNUM);
}
