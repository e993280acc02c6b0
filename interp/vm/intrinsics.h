/* The usual cases of small primitives, done without leaving the VM. A intrinsic costs exactly what
 * its primitive would, and leaves everything else to it. */
#pragma once

#include "interp/vm/code.h"

/* What OP_INTRINSIC takes as its `b`. Returns false when such a call has none. */
bool find_intrinsic(const Primitive *primitive, size_t argument_count, Register *number);
