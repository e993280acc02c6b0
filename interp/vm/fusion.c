/* Each row of fusions.def gives two handlers, for code without probes and with them, and the
 * pattern by which its instructions are found. A handler is named after the row's line. */
#include "interp/vm/fusion.h"

#include "interp/vm/steps_arithmetic.h"
#include "interp/vm/steps_data.h"
#include "interp/vm/steps_intrinsics.h"
#include "support/memory.h"

#define JOIN(prefix, line) prefix##line
#define ROW_NAME(prefix, line) JOIN(prefix, line)

/* A step that fails is left to its instruction's own handler. */
__attribute__((cold)) SLOW_PATH static HANDLER(run_alone) {
    TAIL_RETURN opcodes[pc->opcode].run(vm, pc, fp, budget);
}

/* A test that goes the other way than the row does ends the superinstruction. */
#define DO(name, step_flags)                                                                       \
    at.flags = (step_flags);                                                                       \
    at.jumped = false;                                                                             \
    if (UNLIKELY(!step_##name(&at))) {                                                             \
        Handler *slow_path = at.missed ? vm_probe_further : run_alone;                             \
        TAIL_RETURN slow_path(vm, at.pc, at.fp, at.budget);                                        \
    }                                                                                              \
    if (at.jumped != ((at.flags & JUMPS) != 0)) {                                                  \
        GO_TO_CURSOR(at);                                                                          \
    }

#define DEFINE_FUSED(handler, step_mode, ...)                                                      \
    static HANDLER(handler) {                                                                      \
        Cursor at = {.vm = vm, .pc = pc, .fp = fp, .budget = budget, .mode = (step_mode)};         \
        __VA_ARGS__                                                                                \
        GO_TO_CURSOR(at);                                                                          \
    }

#define FUSION(steps)                                                                              \
    DEFINE_FUSED(ROW_NAME(fused_, __LINE__), FUSED, steps)                                         \
    DEFINE_FUSED(ROW_NAME(fused_with_probes_, __LINE__), FUSED_PROBES, steps)
#include "interp/vm/fusions.def"

enum {
    MAX_STEPS = 7,
    NO_REGISTER = -1,
};

typedef struct {
    Handler *own_handler; /* It tells which instruction this is. NULL after the last step. */
    unsigned flags;
} StepPattern;

typedef struct {
    Handler *without_probes;
    Handler *with_probes;
    StepPattern steps[MAX_STEPS + 1];
} Fusion;

static const Fusion fusions[] = {
#define DO(name, step_flags) {op_##name, step_flags},
#define FUSION(steps) {ROW_NAME(fused_, __LINE__), ROW_NAME(fused_with_probes_, __LINE__), {steps}},
#include "interp/vm/fusions.def"
};

/* The registers whose values a Cursor has at hand. */
typedef struct {
    int kept;
    int older;
} AtHand;

static int unless_written(int reg, const Instruction *pc) {
    return reg == pc->a ? NO_REGISTER : reg;
}

static AtHand after_step(AtHand before, const Instruction *pc) {
    if (opcodes[pc->opcode].negation != OP_NONE) {
        return (AtHand){pc->b, before.older};
    }
    if (pc->opcode == OP_LOOP) {
        return (AtHand){unless_written(before.kept, pc), unless_written(before.older, pc)};
    }
    if (pc->opcode == OP_JUMP || opcode_has(pc->opcode, WRITES)) {
        return before;
    }
    return (AtHand){pc->a, unless_written(before.kept, pc)};
}

static bool fits_step(const StepPattern *step, const Instruction *pc, AtHand at_hand) {
    const OpcodeInfo *info = &opcodes[pc->opcode];
    const int c = info->intrinsic != NULL ? pc->b + 1 : pc->c;
    const unsigned true_flags =
        (pc->b == at_hand.kept ? B_KEPT : 0U) | (c == at_hand.kept ? C_KEPT : 0U) |
        (pc->b == at_hand.older ? B_OLDER : 0U) | (c == at_hand.older ? C_OLDER : 0U) | JUMPS;
    return info->run == step->own_handler && (step->flags & ~true_flags) == 0;
}

/* The number of the row's steps if it fits the code from `pc` on, and otherwise 0. */
static size_t fitting_steps(const Fusion *fusion, const Instruction *pc, bool has_probes) {
    size_t count = 0;
    AtHand at_hand = {NO_REGISTER, NO_REGISTER};
    for (const StepPattern *step = fusion->steps; step->own_handler != NULL; step++, count++) {
        const Opcode probe = opcode_has(pc->opcode, PROBES) ? pc++->opcode : OP_NONE;
        if (!fits_step(step, pc, at_hand) || (has_probes && probe != opcodes[pc->opcode].probe)) {
            return 0;
        }
        at_hand = after_step(at_hand, pc);
        const bool jumps = (step->flags & JUMPS) != 0 || opcode_has(pc->opcode, ENDS_PATH);
        pc = jumps ? pc->target : pc + 1;
    }
    return count;
}

static void fuse_at(Instruction *pc, bool has_probes) {
    Handler *first = opcodes[pc[opcode_has(pc->opcode, PROBES)].opcode].run;
    size_t most = 0;
    for (const Fusion *row = fusions; row < fusions + COUNT_OF(fusions); row++) {
        const size_t count =
            row->steps[0].own_handler == first ? fitting_steps(row, pc, has_probes) : 0;
        if (count > most) {
            most = count;
            pc->run = has_probes ? row->with_probes : row->without_probes;
        }
    }
}

/* Sends a jump or a test whose target is a JUMP straight to where that leads. A LOOP is left alone,
 * since its price decides whether it polls. */
static void thread_jumps(Code *code) {
    for (size_t i = code->instruction_count; i-- > 0;) {
        Instruction *pc = &code->instructions[i];
        if (pc->target != NULL && pc->opcode != OP_LOOP && pc->target->opcode == OP_JUMP) {
            pc->price += pc->target->price;
            pc->target = pc->target->target;
        }
    }
}

void fuse_instructions(Code *code, bool has_probes) {
    thread_jumps(code);
    for (size_t i = 0; i < code->instruction_count; i++) {
        fuse_at(&code->instructions[i], has_probes);
    }
}
