/* The value that a single token stands for. */
#pragma once

#include "interp/object/context.h"
#include "interp/text/lexer.h"

/* For a string, barred symbol, character or word. `work` is a buffer to overwrite. */
Value literal_value(Context *cx, const Token *token, bool fold_case, Buffer *work);

/* Raises ERROR_READ with a message that ends in the token, cut short if it is long. */
_Noreturn void refuse_token(Context *cx, const Token *token, const char *complaint);
