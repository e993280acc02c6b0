/* Decodes escapes, character names, booleans, numbers and symbols. An error points at the
 * character that caused it, not only at its token. */
#include "interp/text/literals.h"

#include <ctype.h>
#include <string.h>

#include "interp/number/numeral.h"
#include "interp/object/errors.h"
#include "interp/object/symbols.h"
#include "interp/object/utf8.h"
#include "interp/text/lexical_syntax.h"
#include "interp/text/unicode.h"

enum {
    MAX_QUOTED_BYTES = 60
};

void refuse_token(Context *cx, const Token *token, const char *complaint) {
    const int shown = token->length < MAX_QUOTED_BYTES ? (int)token->length : MAX_QUOTED_BYTES;
    raise_at(cx, ERROR_READ, token->position, NIL, "%s %.*s", complaint, shown, token->text);
}

static Position position_in(const Token *token, size_t at) {
    return position_after(token->position, token->text, at);
}

/* Like utf8_next, but raises at a byte that is not UTF-8. */
static uint32_t take_character(Context *cx, const Token *token, size_t *at) {
    const size_t start = *at;
    const uint32_t character = utf8_next(token->text, token->length, at);
    if (character == REPLACEMENT_CHARACTER && *at == start + 1) {
        raise_at(cx, ERROR_READ, position_in(token, start), NIL,
                 "the byte 0x%02X is not UTF-8: save the text as UTF-8",
                 (uint8_t)token->text[start]);
    }
    return character;
}

static bool parse_code_point(const char *digits, size_t length, uint32_t *character) {
    uint32_t code = 0;
    for (size_t i = 0; i < length; i++) {
        const int digit = tolower((uint8_t)digits[i]);
        if (!isxdigit(digit) || code > MAX_CODE_POINT) {
            return false;
        }
        code = code * 16 + (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
    }
    *character = code;
    return length > 0 && is_scalar_value(code);
}

/* ---- Strings and |symbols|. The closing quote or bar stops every scan. ---- */

static size_t skip_spaces(const char *text, size_t at) {
    while (text[at] == ' ' || text[at] == '\t') {
        at++;
    }
    return at;
}

static size_t decode_hex_escape(Context *cx, const Token *token, size_t backslash, Buffer *out) {
    const size_t start = backslash + 2;
    size_t end = start;
    while (isxdigit((uint8_t)token->text[end])) {
        end++;
    }
    uint32_t character = 0;
    if (token->text[end] != ';' ||
        !parse_code_point(token->text + start, end - start, &character)) {
        raise_at(cx, ERROR_READ, position_in(token, backslash), NIL,
                 "\\x needs a character's number in hexadecimal and a semicolon, as in \\x3bb;");
    }
    utf8_append(out, character);
    return end + 1;
}

/* Returns where the escape ends. */
static size_t decode_escape(Context *cx, const Token *token, size_t backslash, Buffer *out) {
    const char *text = token->text;
    const char letter = text[backslash + 1];
    if (letter == 'x' || letter == 'X') {
        return decode_hex_escape(cx, token, backslash, out);
    }
    if (letter == '"' || letter == '|' || letter == '\\') {
        buffer_append_byte(out, letter);
        return backslash + 2;
    }
    if (escaped_character(letter) != '\0') {
        buffer_append_byte(out, escaped_character(letter));
        return backslash + 2;
    }
    size_t at = skip_spaces(text, backslash + 1);
    if (text[at] == '\n' || text[at] == '\r') {
        return skip_spaces(text, text[at] == '\r' && text[at + 1] == '\n' ? at + 2 : at + 1);
    }
    at = backslash + 1;
    take_character(cx, token, &at);
    raise_at(cx, ERROR_READ, position_in(token, backslash), NIL,
             "unknown escape %.*s: a backslash itself is written \\\\", (int)(at - backslash),
             text + backslash);
}

static void decode_quoted(Context *cx, const Token *token, Buffer *out) {
    size_t at = 1;
    while (at + 1 < token->length) {
        if (token->text[at] == '\\') {
            at = decode_escape(cx, token, at, out);
        } else {
            utf8_append(out, take_character(cx, token, &at));
        }
    }
}

/* ---- Other tokens ---- */

static Value character_value(Context *cx, const Token *token) {
    size_t at = 2;
    if (at == token->length) {
        refuse_token(cx, token, "a character must follow");
    }
    uint32_t character = take_character(cx, token, &at);
    const char *name = token->text + 2;
    const size_t length = token->length - 2;
    if (at == token->length || character_named(name, length, &character) ||
        (is_word(name, 1, "x") && parse_code_point(name + 1, length - 1, &character))) {
        return make_char(character);
    }
    refuse_token(cx, token, "unknown character");
}

static void decode_word(Context *cx, const Token *token, bool fold_case, Buffer *out) {
    size_t at = 0;
    while (at < token->length) {
        const size_t start = at;
        const uint32_t character = take_character(cx, token, &at);
        const char *plain = ascii_lookalike(character);
        if (plain != NULL) {
            raise_at(cx, ERROR_READ, position_in(token, start), NIL,
                     "%.*s (U+%04X) is a typographic character: write %s instead",
                     (int)(at - start), token->text + start, character, plain);
        }
        if (is_control(character)) {
            raise_at(cx, ERROR_READ, position_in(token, start), NIL,
                     "unexpected control character U+%04X", character);
        }
        utf8_append(out, fold_case ? char_fold(character) : character);
    }
}

static Value hash_word_value(Context *cx, const Token *token) {
    if (is_word(token->text, token->length, "#t") || is_word(token->text, token->length, "#true")) {
        return TRUE_VALUE;
    }
    if (is_word(token->text, token->length, "#f") ||
        is_word(token->text, token->length, "#false")) {
        return FALSE_VALUE;
    }
    const Value number = parse_number(cx, token->text, token->length, 10);
    if (number == FALSE_VALUE && is_complex_numeral(cx, token->text, token->length)) {
        refuse_token(cx, token, "there are no complex numbers:");
    }
    if (number == FALSE_VALUE) {
        const bool numeric = token->length > 1 && strchr("bodxeiBODXEI", token->text[1]) != NULL;
        refuse_token(cx, token, numeric ? "malformed number" : "unknown syntax");
    }
    return number;
}

static Value word_value(Context *cx, const Token *token, bool fold_case, Buffer *work) {
    decode_word(cx, token, fold_case, work);
    const char first = token->text[0];
    if (first == '#') {
        return hash_word_value(cx, token);
    }
    if (isdigit((uint8_t)first) || first == '+' || first == '-' || first == '.') {
        const Value number = parse_number(cx, token->text, token->length, 10);
        if (number != FALSE_VALUE) {
            return number;
        }
    }
    return intern_bytes(cx, work->bytes, work->length);
}

Value literal_value(Context *cx, const Token *token, bool fold_case, Buffer *work) {
    buffer_clear(work);
    switch (token->kind) {
    case TOKEN_STRING:
        decode_quoted(cx, token, work);
        return string_from_utf8(cx, buffer_text(work), work->length);
    case TOKEN_BARRED_SYMBOL:
        decode_quoted(cx, token, work);
        return intern_bytes(cx, buffer_text(work), work->length);
    case TOKEN_CHARACTER:
        return character_value(cx, token);
    default:
        return word_value(cx, token, fold_case, work);
    }
}
