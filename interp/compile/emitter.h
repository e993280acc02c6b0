/* Assembles one procedure: its registers, instructions and labels, and the prices that they pay.
 *
 * Registers are allocated like a stack. Any instruction may be interrupted by a collection. So when
 * one is emitted, every register below `top` must hold a value or lie in a dead range, and no
 * register from `top` on may hold a value that is still needed. */
#pragma once

#include "interp/compile/analysis.h"
#include "interp/compile/prices.h"

typedef struct Label {
    size_t index;   /* Of the instruction that it is placed before. */
    Budget pending; /* What the code after it takes to be unpaid. */
    bool used;      /* A jump to it has been emitted, with this `pending`. */
} Label;

typedef struct {
    Context *cx;
    Origin origin;
    Prices prices;
    const Function *function;
    Position position;
    const Node *metered;  /* The lambda, if its lines are marked for a profile; else NULL. */
    Position marked;      /* The line that the code is known to be on here, or none. */
    Buffer *source_lines; /* The constants of the marks so far. */
    Buffer *instructions;
    Buffer *dead_ranges;     /* The first is empty, and ends every chain. */
    uint32_t dead;           /* The index of the innermost range that is open. */
    Register top;            /* The first free register. */
    Register register_count; /* The highest that `top` has been. */
    Budget pending;          /* Incurred on this path and not yet paid. */
    bool unpacked;           /* The captured values are in the registers from FIRST_ARGUMENT on. */
    bool reachable;          /* While this is false, nothing is emitted. */
} Emitter;

/* An instruction as the code generator describes it, with a label for its target. */
typedef struct {
    Opcode opcode;
    Register a;
    Register b;
    Register c;
    Value constant;
    Label *label;
    const Primitive *primitive; /* These are as in a Site. */
    uint8_t operand_count;
} Operation;

void emitter_begin(Emitter *emitter, Context *cx, Origin origin, const Node *lambda);

/* `captured_from` gives, for each captured variable, its register in the enclosing procedure. */
Code *emitter_finish(Emitter *emitter, const Node *lambda, const Register *captured_from);

/* Claims the register at `top`, which now holds a value. */
Register take_register(Emitter *emitter);

/* Claims registers that hold no value yet. Ranges are closed in the reverse order. */
void open_dead_range(Emitter *emitter, Register count);
void close_dead_range(Emitter *emitter);

/* Adds to what the next call, return or jump will pay. */
void incur(Emitter *emitter, Budget price);
void incur_allocation(Emitter *emitter, size_t words);

void emit(Emitter *emitter, Operation operation);

/* Like `emit`, and also prices the allocation or the access that the opcode's row gives. On a
 * machine that times each access, a probe is emitted first. */
void emit_with_memory(Emitter *emitter, Operation operation);

Label *make_label(Emitter *emitter);
void place_label(Emitter *emitter, Label *label);
