/* Bytes that are not UTF-8 pass through here as ordinary characters, and literals.c refuses them
 * when it decodes their token. */
#include "interp/text/lexer.h"

#include <string.h>

#include "interp/object/utf8.h"
#include "interp/text/lexical_syntax.h"

/* The length of something that does not end within the text. */
#define UNCLOSED SIZE_MAX

/* The text from the reader's offset on. */
typedef struct {
    const char *bytes;
    size_t length;
} Rest;

typedef struct {
    TokenKind kind;
    size_t length;
} Extent;

static const struct {
    const char *text;
    TokenKind kind;
} punctuation[] = {
    {"(", TOKEN_OPEN},
    {")", TOKEN_CLOSE},
    {"[", TOKEN_OPEN},
    {"]", TOKEN_CLOSE},
    {"'", TOKEN_ABBREVIATION},
    {"`", TOKEN_ABBREVIATION},
    {",@", TOKEN_ABBREVIATION},
    {",", TOKEN_ABBREVIATION},
    {"#(", TOKEN_OPEN_VECTOR},
    {"#u8(", TOKEN_OPEN_BYTEVECTOR},
    {"#U8(", TOKEN_OPEN_BYTEVECTOR},
    {"#;", TOKEN_DATUM_COMMENT},
    {NULL, TOKEN_END},
};

Position position_after(Position position, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n') {
            position.line++;
            position.column = 1;
        } else if (!utf8_is_continuation(text[i])) {
            position.column++;
        }
    }
    return position;
}

static void advance(Reader *reader, size_t length) {
    reader->position = position_after(reader->position, reader->text + reader->offset, length);
    reader->offset += length;
}

static bool has_at(Rest rest, size_t at, const char *text) {
    if (at >= rest.length || rest.bytes[at] != text[0]) {
        return false;
    }
    const size_t length = strlen(text);
    return length <= rest.length - at && memcmp(rest.bytes + at, text, length) == 0;
}

static size_t line_end(Rest rest) {
    size_t at = 0;
    while (at < rest.length && rest.bytes[at] != '\n' && rest.bytes[at] != '\r') {
        at++;
    }
    return at;
}

static size_t block_comment_end(Rest rest) {
    size_t depth = 1;
    size_t at = 2;
    while (depth > 0 && at < rest.length) {
        if (has_at(rest, at, "|#")) {
            depth--;
            at += 2;
        } else if (has_at(rest, at, "#|")) {
            depth++;
            at += 2;
        } else {
            at++;
        }
    }
    return depth == 0 ? at : UNCLOSED;
}

/* The length of the blank or comment that comes next, or 0. */
static size_t blank_or_comment_length(Rest rest, uint32_t line) {
    const bool script_line = line <= 1 && (has_at(rest, 0, "#!/") || has_at(rest, 0, "#! "));
    if (script_line || rest.bytes[0] == ';') {
        return line_end(rest);
    }
    if (has_at(rest, 0, "#|")) {
        return block_comment_end(rest);
    }
    size_t length = 0;
    return is_blank(utf8_next(rest.bytes, rest.length, &length)) ? length : 0;
}

static size_t word_end(Rest rest, size_t at) {
    size_t next = at;
    while (at < rest.length && !is_delimiter(utf8_next(rest.bytes, rest.length, &next))) {
        at = next;
    }
    return at;
}

static Extent quoted_extent(Rest rest, TokenKind kind) {
    for (size_t at = 1; at < rest.length; at++) {
        if (rest.bytes[at] == rest.bytes[0]) {
            return (Extent){kind, at + 1};
        }
        if (rest.bytes[at] == '\\') {
            at++;
        }
    }
    return (Extent){TOKEN_UNCLOSED, rest.length};
}

static Extent character_extent(Rest rest) {
    if (rest.length == 2) {
        return (Extent){TOKEN_CHARACTER, 2};
    }
    size_t end = 2;
    const uint32_t first = utf8_next(rest.bytes, rest.length, &end);
    return (Extent){TOKEN_CHARACTER, is_delimiter(first) ? end : word_end(rest, end)};
}

static Extent hash_extent(Rest rest) {
    if (has_at(rest, 1, "\\")) {
        return character_extent(rest);
    }
    if (has_at(rest, 1, "lang ") || has_at(rest, 1, "lang\t")) {
        return (Extent){TOKEN_LANGUAGE, line_end(rest)};
    }
    if (has_at(rest, 1, "!")) {
        return (Extent){TOKEN_DIRECTIVE, word_end(rest, 2)};
    }
    size_t at = 1;
    while (at < rest.length && rest.bytes[at] >= '0' && rest.bytes[at] <= '9') {
        at++;
    }
    if (at > 1 && has_at(rest, at, "=")) {
        return (Extent){TOKEN_LABEL, at + 1};
    }
    if (at > 1 && has_at(rest, at, "#")) {
        return (Extent){TOKEN_REFERENCE, at + 1};
    }
    return (Extent){TOKEN_WORD, word_end(rest, at)};
}

static Extent token_extent(Rest rest) {
    for (size_t i = 0; punctuation[i].text != NULL; i++) {
        if (has_at(rest, 0, punctuation[i].text)) {
            return (Extent){punctuation[i].kind, strlen(punctuation[i].text)};
        }
    }
    switch (rest.bytes[0]) {
    case '"':
        return quoted_extent(rest, TOKEN_STRING);
    case '|':
        return quoted_extent(rest, TOKEN_BARRED_SYMBOL);
    case '#':
        return hash_extent(rest);
    default: {
        const size_t length = word_end(rest, 0);
        return (Extent){length == 1 && rest.bytes[0] == '.' ? TOKEN_DOT : TOKEN_WORD, length};
    }
    }
}

Token next_token(Reader *reader) {
    while (reader->offset < reader->length) {
        const Rest rest = {reader->text + reader->offset, reader->length - reader->offset};
        const size_t skipped = blank_or_comment_length(rest, reader->position.line);
        if (skipped == 0 || skipped == UNCLOSED) {
            const Extent extent =
                skipped == 0 ? token_extent(rest) : (Extent){TOKEN_UNCLOSED, rest.length};
            const Token token = {extent.kind, rest.bytes, extent.length, reader->position};
            advance(reader, extent.length);
            return token;
        }
        advance(reader, skipped);
    }
    return (Token){TOKEN_END, "", 0, reader->position};
}

bool skip_datum(Reader *reader) {
    size_t depth = 0;
    size_t wanted = 1; /* Each datum comment outside all lists asks for one more. */
    while (wanted > 0) {
        switch (next_token(reader).kind) {
        case TOKEN_END:
        case TOKEN_UNCLOSED:
            return false;
        case TOKEN_OPEN:
        case TOKEN_OPEN_VECTOR:
        case TOKEN_OPEN_BYTEVECTOR:
            depth++;
            continue;
        case TOKEN_DATUM_COMMENT:
            wanted += depth == 0 ? 1 : 0;
            continue;
        case TOKEN_ABBREVIATION:
        case TOKEN_DIRECTIVE:
        case TOKEN_LABEL:
            continue;
        case TOKEN_CLOSE:
            depth -= depth > 0 ? 1 : 0;
            break;
        case TOKEN_DOT:
        case TOKEN_LANGUAGE:
        case TOKEN_CHARACTER:
        case TOKEN_WORD:
            if (reader->offset == reader->length) {
                return false;
            }
            break;
        case TOKEN_REFERENCE:
        case TOKEN_STRING:
        case TOKEN_BARRED_SYMBOL:
            break;
        }
        wanted -= depth == 0 ? 1 : 0;
    }
    return true;
}
