/* The table of opcodes, and the code that stub frames return to. */
#include "interp/vm/code.h"

const OpcodeInfo opcodes[OPCODE_COUNT] = {
#define OPCODE(NAME, name, ...) [OP_##NAME] = {.run = op_##name, .flags = __VA_ARGS__},
#include "interp/vm/opcodes.def"
};

static const DeadRange no_dead_range = {0};
static const Site runtime_site = {.dead = &no_dead_range,
                                  .frame_size = FIRST_ARGUMENT + FRAME_SLACK};

/* A return finds the caller's frame by the `a` of its link, and goes on at the next instruction.
 * So each link is a dummy call made from a frame of `slots` slots, and then the handler to run. */
#define RUNTIME_LINK(slots, handler)                                                               \
    {                                                                                              \
        {.a = (slots), .site = &runtime_site}, {                                                   \
            .run = (handler), .b = (slots), .site = &runtime_site                                  \
        }                                                                                          \
    }

const Instruction bottom_link[2] = RUNTIME_LINK(0, op_underflow);
const Instruction retry_link[2] = RUNTIME_LINK(2, op_retry);
const Instruction escape_link[2] = RUNTIME_LINK(2, op_return);
const Instruction future_link[2] = RUNTIME_LINK(2, op_unmark);
const Instruction placed_link[2] = RUNTIME_LINK(4, op_unmark_placed);
const Instruction operand_link[2] = RUNTIME_LINK(4, op_unmark);
