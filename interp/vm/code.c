#include "interp/vm/code.h"

Handler *const handlers[OPCODE_COUNT] = {
#define OPCODE(NAME, name) op_##name,
#define TEST(NAME, name) op_if_##name, op_unless_##name,
#include "interp/vm/opcodes.def"
#undef OPCODE
#undef TEST
};

static const Site runtime_site = {.frame_size = FIRST_ARGUMENT + FRAME_SLACK};

const Instruction bottom_link[2] = {
    {.a = 0, .site = &runtime_site},
    {.run = op_underflow, .site = &runtime_site},
};

const Instruction retry_link[2] = {
    {.a = FIRST_ARGUMENT, .site = &runtime_site},
    {.run = op_retry, .site = &runtime_site},
};

const Instruction escape_link[2] = {
    {.a = FIRST_ARGUMENT, .site = &runtime_site},
    {.run = op_return, .b = FIRST_ARGUMENT, .site = &runtime_site},
};

const Instruction future_link[2] = {
    {.a = 2, .site = &runtime_site},
    {.run = op_unmark, .b = 2, .site = &runtime_site},
};

const Instruction placed_link[2] = {
    {.a = 4, .site = &runtime_site},
    {.run = op_unmark_placed, .b = 4, .site = &runtime_site},
};

const Instruction operand_link[2] = {
    {.a = 4, .site = &runtime_site},
    {.run = op_unmark, .b = 4, .site = &runtime_site},
};
