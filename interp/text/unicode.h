/* What Unicode says about characters, whatever the host's locale. */
#pragma once

#include "interp/object/context.h"

bool char_is_alphabetic(uint32_t code_point);
bool char_is_whitespace(uint32_t code_point);
bool char_is_upper_case(uint32_t code_point);
bool char_is_lower_case(uint32_t code_point);

/* From 0 to 9 for a decimal digit of any script, and otherwise -1. */
int char_digit_value(uint32_t code_point);

/* The simple mappings, from one character to one. */
uint32_t char_upcase(uint32_t code_point);
uint32_t char_downcase(uint32_t code_point);
uint32_t char_fold(uint32_t code_point);

typedef enum {
    CASE_UPPER,
    CASE_LOWER,
    CASE_FOLDED,
} LetterCase;

/* A new string under the full mappings, which look at context and may change the length. */
Value string_in_case(Context *cx, Value string, LetterCase letter_case);
