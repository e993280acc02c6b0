/* Running a `define-macro` transformer in the middle of a compilation. */
#pragma once

#include "interp/object/context.h"

/* The `call_transformer` of a World. */
Value call_transformer(Context *cx, Value procedure, Value arguments);
