/* The handlers of inlined primitives and of intrinsics. Their slow paths call the primitive. */
#include "interp/vm/steps_arithmetic.h"
#include "interp/vm/steps_data.h"
#include "interp/vm/steps_intrinsics.h"

#define OPCODE(...)
#define INLINED(NAME, name, ...) DEFINE_HANDLER(name, vm_call_primitive)
#define INTRINSIC(NAME, name, ...) DEFINE_HANDLER(name, op_call_global)
#include "interp/vm/opcodes.def"
