/* Unicode case conversion, whatever the host's locale. */
#pragma once

#include "interp/object/context.h"

/* The simple case folding, which maps one character to one. */
uint32_t char_fold(uint32_t code_point);

typedef enum {
    CASE_UPPER,
    CASE_LOWER,
    CASE_FOLDED,
} LetterCase;

/* A new string under the full mappings, which look at context and may change the length. */
Value string_in_case(Context *cx, Value string, LetterCase letter_case);
