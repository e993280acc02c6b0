/* Raises PaiLisp errors from C, by unwinding the primitive. An error report shows the message
 * and then each irritant as `write` would, so a message should lead into its irritant, as in
 * "expected a pair, got". */
#pragma once

#include "interp/object/context.h"

Value make_error(Context *cx, ErrorKind kind, Value message, Value irritants);

/* These put the running primitive's name, without any leading %, before the message. */
_Noreturn void raise_error(Context *cx, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void raise_about(Context *cx, Value irritant, const char *format, ...) PRINTF_LIKE(3);

/* As in "car: expected a pair, got 5"; `expected` is "a pair". */
_Noreturn void raise_wrong_type(Context *cx, const char *expected, Value got);

/* The general form, with the message as it is. `irritants` is a list. */
_Noreturn void raise_at(Context *cx, ErrorKind kind, Position position, Value irritants,
                        const char *format, ...) PRINTF_LIKE(5);
