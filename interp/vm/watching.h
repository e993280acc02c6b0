/* Reports what instructions do to the program's data, in a run whose data is watched.
 *
 * Such an instruction gets a handler that reports and then runs the usual one. The code keeps its
 * length and its prices, so no simulated cycle changes, and other runs pay nothing. */
#pragma once

#include "interp/vm/code.h"

/* Takes the place of fuse_instructions. */
void watch_instructions(Code *code);

/* The future or operand above this stub has returned `value` in place. Returns what its parent is
 * to get. For a future that is a placeholder, since only forcing one orders the two. */
Value watch_return_in_place(Vm *vm, const Value *stub, bool is_operand, Value value);
