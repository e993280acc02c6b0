/* Running a `define-macro` transformer in the middle of a compilation. */
#pragma once

#include "interp/object/context.h"

/* The Hooks' `call`. */
Value call_transformer(Context *cx, Value procedure, Value arguments);
