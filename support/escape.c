/* Each format has its own special characters. All but CSV and the shell also get valid UTF-8. */
#include "support/escape.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <unistr.h>

#include "support/words.h"

enum {
    REPLACEMENT = 0xFFFD,
    MAX_FILE_NAME_BYTES = 100,
};

typedef struct {
    uint32_t code;
    const char *bytes; /* Always UTF-8. */
    size_t length;
} Character;

/* Takes one character off a text that is not empty. A byte that is not UTF-8 gives U+FFFD. */
static Character take_character(const char **text) {
    const char *start = *text;
    ucs4_t code = 0;
    const int length = u8_strmbtouc(&code, (const uint8_t *)start);
    /* XML, and so SVG, refuses U+FFFE and U+FFFF. */
    if (length < 0 || code == 0xFFFE || code == 0xFFFF) {
        (*text)++;
        return (Character){REPLACEMENT, "\xEF\xBF\xBD", 3};
    }
    *text += length;
    return (Character){code, start, (size_t)length};
}

static Character take_printable(const char **text) {
    const Character character = take_character(text);
    const bool control = character.code < 0x20 || (character.code >= 0x7F && character.code < 0xA0);
    return control ? (Character){' ', " ", 1} : character;
}

/* Combining accents take no column; East Asian characters and emoji take two. wcwidth and uc_width
 * would make the layout of a chart depend on the host's locale or its version of Unicode. */
static size_t columns_of(uint32_t code) {
    if (code >= 0x300 && code < 0x370) {
        return 0;
    }
    const bool wide = (code >= 0x2E80 && code < 0xD7A4) || (code >= 0xF900 && code < 0xFB00) ||
                      (code >= 0xFF01 && code < 0xFF61) || code >= 0x1F300;
    return wide ? 2 : 1;
}

size_t text_columns(const char *text) {
    size_t columns = 0;
    while (*text != '\0') {
        columns += columns_of(take_character(&text).code);
    }
    return columns;
}

void text_append_line(Buffer *out, const char *text) {
    while (*text != '\0') {
        const Character character = take_printable(&text);
        buffer_append(out, character.bytes, character.length);
    }
}

/* Where the first line of a wrapped text ends. A line holds at least one character. */
static const char *line_end(const char *text, size_t columns) {
    const char *after_space = NULL;
    const char *end = text;
    size_t used = 0;
    while (*end != '\0') {
        const char *next = end;
        const uint32_t code = take_printable(&next).code;
        used += columns_of(code);
        if (code == ' ') {
            after_space = next;
        }
        if (used > columns && end != text) {
            return after_space != NULL ? after_space : end;
        }
        end = next;
    }
    return end;
}

void text_append_wrapped(Buffer *out, const char *text, size_t columns) {
    while (*text != '\0') {
        const char *end = line_end(text, columns);
        while (text < end) {
            const Character character = take_printable(&text);
            if (text < end || character.code != ' ') {
                buffer_append(out, character.bytes, character.length);
            }
        }
        if (*text != '\0') {
            buffer_append_byte(out, '\n');
        }
    }
}

void text_append_gnuplot(Buffer *out, const char *text) {
    buffer_append_byte(out, '"');
    while (*text != '\0') {
        const Character character = take_printable(&text);
        if (character.code == '"') {
            buffer_append_text(out, "\\\"");
        } else if (character.code == '`' || character.code == '@' || character.code == '\\') {
            /* gnuplot runs backticks and expands macros before it decodes octal escapes. */
            buffer_format(out, "\\%03o", character.code);
        } else {
            buffer_append(out, character.bytes, character.length);
        }
    }
    buffer_append_byte(out, '"');
}

void text_append_html(Buffer *out, const char *text) {
    while (*text != '\0') {
        const Character character = take_character(&text);
        if (character.length == 1 && strchr("&<>\"'", (int)character.code) != NULL) {
            buffer_format(out, "&#%u;", character.code);
        } else {
            buffer_append(out, character.bytes, character.length);
        }
    }
}

void text_append_markdown(Buffer *out, const char *text) {
    while (*text != '\0') {
        const Character character = take_printable(&text);
        if (character.length == 1 && strchr("\\`*_[]<>|&~$^@", (int)character.code) != NULL) {
            buffer_append_byte(out, '\\');
        }
        buffer_append(out, character.bytes, character.length);
    }
}

void text_append_latex(Buffer *out, const char *text) {
    static const char *const spelled[0x80] = {
        ['\\'] = "\\textbackslash{}", ['~'] = "\\textasciitilde{}", ['^'] = "\\textasciicircum{}",
        ['<'] = "\\textless{}",       ['>'] = "\\textgreater{}",    ['|'] = "\\textbar{}",
        ['`'] = "\\textasciigrave{}", ['"'] = "\\texttt{\\char34}",
    };
    while (*text != '\0') {
        const Character character = take_printable(&text);
        const int ascii = character.length == 1 ? (int)character.code : ' ';
        if (spelled[ascii] != NULL) {
            buffer_append_text(out, spelled[ascii]);
        } else if (strchr("#$%&_{}", ascii) != NULL) {
            buffer_format(out, "\\%c", ascii);
        } else if (strchr("[*", ascii) != NULL) {
            /* At the start of a row, these would be read as options of the line break before it. */
            buffer_format(out, "{%c}", ascii);
        } else if (strchr("-',", ascii) != NULL && *text == ascii) {
            /* Two of these would become a dash or a quotation mark. */
            buffer_format(out, "%c{}", ascii);
        } else {
            buffer_append(out, character.bytes, character.length);
        }
    }
}

void text_append_rounded(Buffer *out, double number) {
    const bool whole = fabs(number) >= 1e3 && fabs(number) < 1e15;
    buffer_format(out, whole ? "%.0f" : "%.4g", number);
}

bool text_is_file_name(const char *text) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    const size_t length = strspn(text, plain);
    return text[length] == '\0' && length <= MAX_FILE_NAME_BYTES && strchr("_-.", text[0]) == NULL;
}

static void append_quoted(Buffer *out, const char *text, char quote, const char *inner_quote) {
    buffer_append_byte(out, quote);
    for (; *text != '\0'; text++) {
        if (*text == quote) {
            buffer_append_text(out, inner_quote);
        } else {
            buffer_append_byte(out, *text);
        }
    }
    buffer_append_byte(out, quote);
}

/* Whether a spreadsheet would evaluate the text. Quotes do not stop it. */
static bool looks_like_formula(const char *text) {
    const char *start = text + strspn(text, " \t\r\n");
    double number = 0;
    const bool is_decimal =
        start[strspn(start, "0123456789+-.eE")] == '\0' && words_to_real(start, &number);
    return strspn(start, "=+-@") > 0 && !is_decimal;
}

void text_append_csv(Buffer *out, const char *text) {
    Buffer field = {0};
    buffer_format(&field, "%s%s", looks_like_formula(text) ? "'" : "", text);
    /* Some spreadsheets also split at semicolons and tabs. */
    if (strpbrk(text, ",;\t\"\r\n") == NULL) {
        buffer_append_text(out, buffer_text(&field));
    } else {
        append_quoted(out, buffer_text(&field), '"', "\"\"");
    }
    buffer_free(&field);
}

void text_append_shell(Buffer *out, const char *text) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/";
    if (text[0] != '\0' && text[strspn(text, plain)] == '\0') {
        buffer_append_text(out, text);
    } else {
        append_quoted(out, text, '\'', "'\\''");
    }
}

void text_append_stem(Buffer *out, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    buffer_append(out, name, dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name));
}
