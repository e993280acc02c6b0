/* The lexical syntax that the reader and the printer must agree on: delimiters, character names
 * and string escapes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* White space, and the invisible characters that editors and web pages leave in a text. */
bool is_blank(uint32_t character);
bool is_delimiter(uint32_t character);
bool is_control(uint32_t character);

/* For a character pasted from a typeset page, such as a curly quote, the ASCII that was meant.
 * NULL for any other. */
const char *ascii_lookalike(uint32_t character);

/* Compares with an ASCII word, in either case. */
bool is_word(const char *text, size_t length, const char *word);

/* As in #\space. NULL when it has none. */
const char *character_name(uint32_t character);
bool character_named(const char *name, size_t length, uint32_t *character);

/* As in \n. Both give '\0' when there is no such escape. */
char escape_letter(uint32_t character);
char escaped_character(char letter);
