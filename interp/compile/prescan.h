/* Looks ahead at the forms of a file before any is compiled. A procedure may call another that is
 * defined further down, and that call must not be taken for a built-in of the same name. */
#pragma once

#include "interp/object/context.h"

/* Declares the variables that a list of forms visibly defines, and marks those that it may assign.
 */
void prescan_forms(Context *cx, Value forms, Value environment);
