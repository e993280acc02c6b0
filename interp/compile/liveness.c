/* The usual backward data flow. A register is live before an instruction if the instruction reads
 * it, or if it is live before a successor and the instruction does not write it. */
#include "interp/compile/liveness.h"

#include <string.h>

typedef struct {
    uint64_t bits[TRACKED_REGISTERS / 64];
} RegisterSet;

size_t live_set_words(Register register_count) {
    const size_t tracked = register_count < TRACKED_REGISTERS ? register_count : TRACKED_REGISTERS;
    return (tracked + 63) / 64;
}

static void note_read(RegisterSet *live, size_t reg) {
    if (reg < TRACKED_REGISTERS) {
        live->bits[reg / 64] |= UINT64_C(1) << reg % 64;
    }
}

static void note_write(RegisterSet *live, size_t reg) {
    if (reg < TRACKED_REGISTERS) {
        live->bits[reg / 64] &= ~(UINT64_C(1) << reg % 64);
    }
}

static void pass_call(RegisterSet *live, const Instruction *pc) {
    note_write(live, pc->a);
    for (size_t i = 0; i < pc->c; i++) {
        note_read(live, pc->a + FIRST_ARGUMENT + i);
    }
    if (pc->opcode == OP_CALL || pc->opcode == OP_TAIL_CALL) {
        note_read(live, pc->b);
    }
}

static void pass_primitive(RegisterSet *live, const Instruction *pc) {
    if (pc->target == NULL && !opcode_has(pc->opcode, WRITES)) {
        note_write(live, pc->a);
    }
    note_read(live, pc->b);
    if (pc->site->operand_count > 1 && !opcode_has(pc->opcode, OPERAND_K)) {
        note_read(live, pc->c);
    }
    if (pc->site->operand_count > 2) {
        note_read(live, pc->a);
    }
}

static void pass_closure(RegisterSet *live, const Instruction *pc) {
    const Code *code = as_object(pc->constant);
    note_write(live, pc->a);
    for (size_t i = 0; i < pc->c; i++) {
        note_read(live, code->captured_from[i]);
    }
}

/* Turns what is live after the instruction into what is live before it. */
static void pass_backwards(RegisterSet *live, const Instruction *pc) {
    switch (pc->opcode) {
    case OP_JUMP:
    case OP_ENTER_LINE:
    case OP_AT_LINE:
    case OP_RETURN_CONSTANT:
    case OP_PROBE_CAR: /* A probe reads only what the next instruction does. */
    case OP_PROBE_CDR:
    case OP_PROBE_ITEM:
    case OP_PROBE_BOX:
    case OP_PROBE_CELL:
        break;
    case OP_CONSTANT:
    case OP_GLOBAL:
        note_write(live, pc->a);
        break;
    case OP_MOVE:
    case OP_BOX:
    case OP_UNBOX:
    case OP_LOOP:
        note_write(live, pc->a);
        note_read(live, pc->b);
        break;
    case OP_CAPTURED:
        note_write(live, pc->a);
        note_read(live, CLOSURE_SLOT);
        break;
    case OP_SET_GLOBAL:
    case OP_DEFINE:
    case OP_RETURN:
    case OP_ORDER:
        note_read(live, pc->b);
        break;
    case OP_SET_BOX:
        note_read(live, pc->b);
        note_read(live, pc->c);
        break;
    case OP_PATCH:
        note_read(live, pc->a);
        note_read(live, pc->b);
        break;
    case OP_CLOSURE:
        pass_closure(live, pc);
        break;
    default:
        if (opcode_has(pc->opcode, CALLS)) {
            pass_call(live, pc);
        } else {
            pass_primitive(live, pc);
        }
    }
}

static void add_successor(RegisterSet *live, const Instruction *successor, size_t words) {
    for (size_t i = 0; i < words; i++) {
        live->bits[i] |= successor->site->live[i];
    }
}

/* Returns whether the instruction's set has grown. */
static bool update(const Instruction *pc, uint64_t *set, size_t words) {
    RegisterSet live = {0};
    if (!opcode_has(pc->opcode, ENDS_PATH)) {
        add_successor(&live, pc + 1, words);
    }
    if (pc->target != NULL) {
        add_successor(&live, pc->target, words);
    }
    pass_backwards(&live, pc);
    const bool grown = memcmp(set, live.bits, words * sizeof *set) != 0;
    memcpy(set, live.bits, words * sizeof *set);
    return grown;
}

void find_live_registers(const Code *code, uint64_t *sets, size_t words) {
    bool grown = true;
    while (grown) {
        grown = false;
        for (size_t i = code->instruction_count; i-- > 0;) {
            grown |= update(&code->instructions[i], sets + i * words, words);
        }
    }
}
