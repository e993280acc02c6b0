/* Splits text into tokens. It only finds where each token ends, and never allocates or raises,
 * so looking ahead has no effect on the run. literals.h gives a token its value. */
#pragma once

#include <string.h>

#include "interp/object/objects.h"

typedef struct {
    const char *text; /* UTF-8. Other bytes are skipped in comments and refused elsewhere. */
    size_t length;
    size_t offset;
    Position position; /* Of `offset`. Lines and columns count from 1. */
    bool fold_case;
    bool more_may_follow;    /* The text is only what has arrived so far. */
    Position datum_position; /* Where the datum that was last read begins. */
} Reader;

typedef enum {
    TOKEN_END,
    TOKEN_UNCLOSED, /* A string, |symbol| or block comment that runs to the end. */
    TOKEN_OPEN,
    TOKEN_OPEN_VECTOR,
    TOKEN_OPEN_BYTEVECTOR,
    TOKEN_CLOSE,
    TOKEN_DOT,
    TOKEN_ABBREVIATION, /* ' ` , ,@ */
    TOKEN_DATUM_COMMENT,
    TOKEN_DIRECTIVE, /* #!fold-case */
    TOKEN_LANGUAGE,  /* #lang sicp, to the end of its line */
    TOKEN_LABEL,     /* #1= */
    TOKEN_REFERENCE, /* #1# */
    TOKEN_STRING,
    TOKEN_BARRED_SYMBOL,
    TOKEN_CHARACTER,
    TOKEN_WORD, /* A number, symbol or boolean. */
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *text;
    size_t length;
    Position position;
} Token;

/* Skips blanks and comments, and moves past the next token. */
Token next_token(Reader *reader);

/* Whether the token is exactly this word, in the same case. */
static inline bool token_spells(Token token, const char *word) {
    return token.length == strlen(word) && memcmp(token.text, word, token.length) == 0;
}

/* Moves past the next datum, or to the end of the text. Returns whether the datum is complete,
 * so that no text that might follow could be part of it. */
bool skip_datum(Reader *reader);

/* Where a text that begins at `position` ends. */
Position position_after(Position position, const char *text, size_t length);
