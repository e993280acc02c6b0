/* Intrinsics: the common cases of small primitives, done without leaving the VM. Unlike an inlined
 * primitive, an intrinsic has no opcode of its own and takes its arguments as a call does. It must
 * cost exactly what its primitive would, and it calls the primitive for all other cases. */
#pragma once

#include "interp/vm/code.h"

/* Finds the `b` of an INTRINSIC instruction for such a call. Returns false if there is none. */
bool find_intrinsic(const Primitive *primitive, size_t argument_count, Register *number);
