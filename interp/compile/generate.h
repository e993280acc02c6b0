/* The code generator: from the expander's tree (syntax/ast.h) to the VM's code (vm/code.h). */
#pragma once

#include "interp/object/context.h"
#include "interp/syntax/ast.h"

typedef enum {
    ORIGIN_PROGRAM,
    ORIGIN_BUILT_IN, /* Priced as compiled code, and left out of error positions. */
} Origin;

/* Returns a closure for a NODE_LAMBDA that has no free local variables. Calls of a cell that is
 * `built_in`, is not `assigned` and holds a primitive may be compiled in line. Call it inside an
 * ordered operation. */
Value generate_closure(Context *cx, Node *lambda, Origin origin);
