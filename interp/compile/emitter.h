/* Assembles one procedure: registers, instructions, labels and the prices that they carry.
 *
 * Registers are taken like a stack. Any instruction may be interrupted, so whenever one is emitted,
 * every register below `top` must hold a value or lie in a hole, and none above may be needed. */
#pragma once

#include "interp/compile/analysis.h"
#include "interp/compile/prices.h"

typedef struct Label {
    size_t index;
    Budget pending;
    bool used; /* A jump to it has been emitted, with this `pending`. */
} Label;

typedef struct {
    Context *cx;
    Origin origin;
    Prices prices;
    const Function *function;
    Position position;
    Buffer *drafts;
    Buffer *dead_ranges; /* The first is empty, and ends every chain. */
    uint32_t dead;       /* The index of the innermost range that is open. */
    Register top;
    Register most_registers;
    Budget pending;
    bool reachable;
} Emitter;

/* An instruction, before it has a place. */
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

/* `captured_from` has a register of the maker's frame for each variable that is captured. */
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
