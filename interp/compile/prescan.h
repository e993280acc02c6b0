/* Looks ahead at a form before any of its file is compiled. A procedure may call another that is
 * defined further down, and that call must not be taken for a built-in of the same name. */
#pragma once

#include "interp/object/context.h"

/* Declares the variables that the form visibly defines, and marks those that it may assign. */
void prescan_form(Context *cx, Value datum, Value environment);
