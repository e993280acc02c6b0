/* Whatever `write` prints of a character, string or symbol must read back as the same datum. The
 * rules that it shares with the reader are in lexical_syntax.h. */
#include "interp/text/atoms.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "interp/number/numeral.h"
#include "interp/object/primitive.h"
#include "interp/object/utf8.h"
#include "interp/text/lexical_syntax.h"

static bool is_invisible(uint32_t character) {
    return is_control(character) || (character != ' ' && is_blank(character));
}

static void write_character(Buffer *out, uint32_t character) {
    buffer_append_text(out, "#\\");
    const char *name = character_name(character);
    if (name != NULL) {
        buffer_append_text(out, name);
    } else if (is_invisible(character)) {
        buffer_format(out, "x%x", character);
    } else {
        utf8_append(out, character);
    }
}

static void write_escaped(Buffer *out, uint32_t character, uint32_t quote) {
    if (character == quote || character == '\\') {
        buffer_format(out, "\\%c", (int)character);
    } else if (!is_invisible(character)) {
        utf8_append(out, character);
    } else if (escape_letter(character) != '\0') {
        buffer_format(out, "\\%c", escape_letter(character));
    } else {
        buffer_format(out, "\\x%x;", character);
    }
}

static void print_string(Buffer *out, const String *string, bool readably, size_t max_length) {
    const char *quote = readably ? "\"" : "";
    buffer_append_text(out, quote);
    for (size_t i = 0; i < string->length && out->length <= max_length; i++) {
        if (readably) {
            write_escaped(out, string->chars[i], '"');
        } else {
            utf8_append(out, string->chars[i]);
        }
    }
    buffer_append_text(out, quote);
}

static void print_bytevector(Buffer *out, const Bytevector *bytevector, size_t max_length) {
    buffer_append_text(out, "#u8(");
    for (size_t i = 0; i < bytevector->length && out->length <= max_length; i++) {
        buffer_format(out, "%s%u", i > 0 ? " " : "", bytevector->bytes[i]);
    }
    buffer_append_byte(out, ')');
}

/* Whether a symbol could be read as a number, here or in a Scheme with complex numbers. It may
 * say yes too often, which only adds bars. */
static bool may_be_number(const Symbol *symbol) {
    const char *rest = symbol->name;
    if (*rest == '+' || *rest == '-') {
        rest++;
        if (strcasecmp(rest, "i") == 0 || strncasecmp(rest, "inf.0", 5) == 0 ||
            strncasecmp(rest, "nan.0", 5) == 0) {
            return true;
        }
    }
    if (*rest == '.') {
        rest++;
    }
    const char last = symbol->name[symbol->length - 1];
    return isdigit((uint8_t)*rest) && last != '+' && last != '-';
}

static bool needs_bars(const Symbol *symbol) {
    if (symbol->length == 0 || symbol->name[0] == '#' || strcmp(symbol->name, ".") == 0 ||
        may_be_number(symbol)) {
        return true;
    }
    for (size_t at = 0; at < symbol->length;) {
        const uint32_t character = utf8_next(symbol->name, symbol->length, &at);
        if (is_delimiter(character) || is_control(character) || character == '\'' ||
            character == '\\' || ascii_lookalike(character) != NULL) {
            return true;
        }
    }
    return false;
}

static void print_symbol(Buffer *out, const Symbol *symbol, bool readably) {
    if (!readably || !needs_bars(symbol)) {
        buffer_append(out, symbol->name, symbol->length);
        return;
    }
    buffer_append_byte(out, '|');
    for (size_t at = 0; at < symbol->length;) {
        write_escaped(out, utf8_next(symbol->name, symbol->length, &at), '|');
    }
    buffer_append_byte(out, '|');
}

static void print_procedure(Buffer *out, Value procedure) {
    if (!is_closure(procedure)) {
        buffer_format(out, "#<procedure %s>", ((const Primitive *)as_object(procedure))->name);
        return;
    }
    const CodeHead *code = as_object(as_closure(procedure)->code);
    if (is_symbol(code->name)) {
        buffer_format(out, "#<procedure %s>", as_symbol(code->name)->name);
    } else {
        buffer_append_text(out, "#<procedure>");
    }
}

static const char *constant_text(Value value) {
    switch (value) {
    case FALSE_VALUE:
        return "#f";
    case TRUE_VALUE:
        return "#t";
    case NIL:
        return "()";
    case EOF_VALUE:
        return "#<eof>";
    case UNSPECIFIED:
        return "#<unspecified>";
    default:
        return "#<unbound>";
    }
}

void print_atom(Context *cx, Buffer *out, Value value, bool readably, size_t max_length) {
    if (is_number(value)) {
        format_number(cx, out, value, 10);
    } else if (is_char(value) && readably) {
        write_character(out, char_value(value));
    } else if (is_char(value)) {
        utf8_append(out, char_value(value));
    } else if (is_symbol(value)) {
        print_symbol(out, as_symbol(value), readably);
    } else if (has_type(value, TYPE_STRING)) {
        print_string(out, as_string(value), readably, max_length);
    } else if (has_type(value, TYPE_BYTEVECTOR)) {
        print_bytevector(out, as_bytevector(value), max_length);
    } else if (has_type(value, TYPE_VECTOR)) {
        buffer_append_text(out, "#()");
    } else if (is_procedure(value)) {
        print_procedure(out, value);
    } else if (is_future(value)) {
        buffer_append_text(out, "#<future>");
    } else if (tag_of(value) == TAG_OBJECT) {
        buffer_format(out, "#<%s>", type_names[header_type(*(const Header *)as_object(value))]);
    } else {
        buffer_append_text(out, constant_text(value));
    }
}
