/* The usual cases of small primitives, done without leaving the VM. A shortcut costs exactly what
 * its primitive would, and leaves everything else to it. */
#pragma once

#include "interp/vm/code.h"

/* What OP_SHORTCUT takes as its `b`. Returns false when such a call has none. */
bool find_shortcut(const Primitive *primitive, size_t argument_count, Register *number);
