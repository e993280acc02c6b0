/* Each table is searched by character for the printer, and by text for the reader. */
#include "interp/text/lexical_syntax.h"

#include <string.h>
#include <strings.h>
#include <unictype.h>

#include "support/memory.h"

enum {
    DOS_END_OF_FILE = 0x1a,
    ASCII_DELETE = 0x7f,
    FIRST_AFTER_CONTROLS = 0xa0,
    ZERO_WIDTH_SPACE = 0x200b,
    BYTE_ORDER_MARK = 0xfeff,
};

typedef struct {
    uint32_t character;
    const char *text;
} CharacterText;

static const CharacterText standard_names[] = {
    {0, "null"},      {'\a', "alarm"},   {'\b', "backspace"},
    {'\t', "tab"},    {'\n', "newline"}, {'\r', "return"},
    {0x1b, "escape"}, {' ', "space"},    {ASCII_DELETE, "delete"},
};

/* These are read but never written. */
static const CharacterText older_names[] = {
    {0, "nul"},    {'\n', "linefeed"}, {'\f', "page"},
    {0x1b, "esc"}, {0x1b, "altmode"},  {ASCII_DELETE, "rubout"},
};

static const CharacterText escapes[] = {
    {'\a', "a"}, {'\b', "b"}, {'\t', "t"}, {'\n', "n"}, {'\r', "r"}};

static const CharacterText lookalikes[] = {
    {0x00b4, "'"},   {0x2010, "-"},   {0x2011, "-"},  {0x2013, "-"},  {0x2018, "' or `"},
    {0x2019, "'"},   {0x201c, "\""},  {0x201d, "\""}, {0x201e, "\""}, {0x2026, "..."},
    {0x2212, "-"},   {0x2217, "*"},   {0xfb00, "ff"}, {0xfb01, "fi"}, {0xfb02, "fl"},
    {0xfb03, "ffi"}, {0xfb04, "ffl"},
};

static const char *find_text(const CharacterText *table, size_t count, uint32_t character) {
    for (size_t i = 0; i < count; i++) {
        if (table[i].character == character) {
            return table[i].text;
        }
    }
    return NULL;
}

static bool find_character(const CharacterText *table, size_t count, const char *text,
                           size_t length, uint32_t *character) {
    for (size_t i = 0; i < count; i++) {
        if (is_word(text, length, table[i].text)) {
            *character = table[i].character;
            return true;
        }
    }
    return false;
}

bool is_blank(uint32_t character) {
    if (character <= ASCII_DELETE) {
        return character == ' ' || (character >= '\t' && character <= '\r') ||
               character == DOS_END_OF_FILE;
    }
    return uc_is_property_white_space(character) || character == ZERO_WIDTH_SPACE ||
           character == BYTE_ORDER_MARK;
}

bool is_delimiter(uint32_t character) {
    switch (character) {
    case '(':
    case ')':
    case '[':
    case ']':
    case '"':
    case ';':
    case '|':
    case ',':
    case '`':
        return true;
    default:
        return is_blank(character);
    }
}

bool is_control(uint32_t character) {
    return character < ' ' || (character >= ASCII_DELETE && character < FIRST_AFTER_CONTROLS);
}

const char *ascii_lookalike(uint32_t character) {
    return character <= ASCII_DELETE ? NULL
                                     : find_text(lookalikes, COUNT_OF(lookalikes), character);
}

bool is_word(const char *text, size_t length, const char *word) {
    return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

const char *character_name(uint32_t character) {
    return find_text(standard_names, COUNT_OF(standard_names), character);
}

bool character_named(const char *name, size_t length, uint32_t *character) {
    return find_character(standard_names, COUNT_OF(standard_names), name, length, character) ||
           find_character(older_names, COUNT_OF(older_names), name, length, character);
}

char escape_letter(uint32_t character) {
    const char *letter = find_text(escapes, COUNT_OF(escapes), character);
    return *(letter != NULL ? letter : "");
}

char escaped_character(char letter) {
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        if (escapes[i].text[0] == letter) {
            return (char)escapes[i].character;
        }
    }
    return '\0';
}
