/* jansson does the parsing. A first pass replaces comments and trailing commas, which jansson
 * would refuse, by spaces, so that positions stay the same. It also notes the line of each key. */
#include "support/json_file.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "support/text_file.h"
#include "support/words.h"

typedef struct {
    char *text; /* Ends in a NUL. */
    size_t position;
    int line;
    size_t key_capacity;
    JsonFile *file;
} Scanner;

static void advance(Scanner *scanner, size_t count, bool blank) {
    for (; count > 0; count--) {
        char *byte = &scanner->text[scanner->position++];
        if (*byte == '\n') {
            scanner->line++;
        } else if (blank) {
            *byte = ' ';
        }
    }
}

/* The length of the space or comment that `text` starts with; 0 for an unclosed comment. */
static size_t space_length(const char *text) {
    if (text[0] == '#' || strncmp(text, "//", 2) == 0) {
        return strcspn(text, "\n");
    }
    if (strncmp(text, "/*", 2) == 0) {
        const char *end = strstr(text + 2, "*/");
        return end == NULL ? 0 : (size_t)(end - text) + 2;
    }
    /* Text copied from a page often has no-break spaces. */
    return strncmp(text, "\xc2\xa0", 2) == 0 ? 2 : strspn(text, " \t\n\r\f\v");
}

static size_t token_length(const char *text) {
    if (text[0] != '"') {
        return 1;
    }
    size_t length = 1;
    while (text[length] != '"' && text[length] != '\0') {
        length += text[length] == '\\' && text[length + 1] != '\0' ? 2 : 1;
    }
    return length + (text[length] == '"');
}

static void note_key(Scanner *scanner, int line) {
    JsonFile *file = scanner->file;
    if (file->key_count == scanner->key_capacity) {
        scanner->key_capacity = 2 * scanner->key_capacity + 16;
        file->keys = must_resize(file->keys, scanner->key_capacity, sizeof *file->keys);
    }
    file->keys[file->key_count++] = (JsonKeyLine){.line = line};
}

/* Returns whether the text has anything but space and comments. */
static bool scan(Scanner *scanner) {
    char *previous = NULL;
    int previous_line = 1;
    bool comma_follows_value = false;
    while (scanner->text[scanner->position] != '\0') {
        char *token = &scanner->text[scanner->position];
        size_t space = space_length(token);
        if (space > 0) {
            advance(scanner, space, true);
            continue;
        }
        if (*token == ':') {
            note_key(scanner, previous_line);
        } else if (comma_follows_value && (*token == '}' || *token == ']')) {
            *previous = ' ';
        }
        comma_follows_value = *token == ',' && previous != NULL && !strchr("{[,:", *previous);
        previous = token;
        previous_line = scanner->line;
        advance(scanner, token_length(token), false);
    }
    return previous != NULL;
}

/* jansson keeps keys in the order of the text, so a walk meets them as the scanner did. */
static void pair_keys(json_t *value, JsonKeyLine **next) {
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach(value, key, member) {
        (*next)->object = value;
        (*next)->key = key;
        (*next)++;
        pair_keys(member, next);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        pair_keys(json_array_get(value, i), next);
    }
}

static const char *advice(const json_error_t *error) {
    if (json_error_code(error) == json_error_invalid_utf8) {
        return "; save the file as UTF-8";
    }
    if (strstr(error->text, "near 'NaN'") != NULL || strstr(error->text, "near 'Inf") != NULL) {
        return "; a number must be finite";
    }
    if (strstr(error->text, "near '`'") != NULL) {
        return "; remove the backticks";
    }
    if (strstr(error->text, "near '/'") != NULL) {
        return "; is a comment left open?";
    }
    if (strstr(error->text, "expected near '\"") != NULL) {
        return "; is a comma or a colon missing before it?";
    }
    if (strstr(error->text, "string or '}' expected") != NULL ||
        strstr(error->text, "invalid token") != NULL) {
        return "; keys and text go in straight double quotes";
    }
    return "";
}

bool json_file_parse(const char *text, size_t length, const char *origin, JsonFile *file,
                     Problem *problem) {
    *file = (JsonFile){0};
    Buffer plain = {0};
    buffer_append(&plain, text, length);
    Scanner scanner = {.text = plain.bytes, .line = 1, .file = file};
    bool has_tokens = scan(&scanner);
    /* jansson overlooks a NUL after a number, and would find keys that the scanner has not. */
    if (scanner.position < length) {
        problem_set(problem, STATUS_USAGE, "%s:%d: JSON may not contain a NUL byte", origin,
                    scanner.line);
        buffer_free(&plain);
        json_file_free(file);
        return false;
    }
    json_error_t error;
    file->root = json_loadb(plain.bytes, length, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
    buffer_free(&plain);

    if (json_is_object(file->root)) {
        JsonKeyLine *next = file->keys;
        pair_keys(file->root, &next);
        return true;
    }
    if (file->root != NULL || !has_tokens) {
        problem_set(problem, STATUS_USAGE, "%s:1: expected a JSON object, { ... }", origin);
    } else if (json_error_code(&error) == json_error_null_character) {
        problem_set(problem, STATUS_USAGE, "%s:%d:%d: text may not contain the character \\u0000",
                    origin, error.line, error.column);
    } else {
        problem_set(problem, STATUS_USAGE, "%s:%d:%d: bad JSON: %s%s", origin, error.line,
                    error.column, error.text, advice(&error));
    }
    json_file_free(file);
    return false;
}

bool json_file_read(const char *path, JsonFile *file, Problem *problem) {
    *file = (JsonFile){0};
    Buffer text = {0};
    bool ok = text_file_read(path, &text, problem) &&
              json_file_parse(text.bytes, text.length, path, file, problem);
    buffer_free(&text);
    return ok;
}

int json_file_line(const JsonFile *file, const json_t *object, const char *key) {
    for (size_t i = 0; i < file->key_count; i++) {
        if (file->keys[i].object == object && strcmp(file->keys[i].key, key) == 0) {
            return file->keys[i].line;
        }
    }
    return 0;
}

void json_file_free(JsonFile *file) {
    json_decref(file->root);
    free(file->keys);
    *file = (JsonFile){0};
}

bool json_key_is_comment(const char *key) {
    return choices_find("$schema|$comment|comment|//", key) >= 0;
}

void json_file_format(const json_t *value, Buffer *text) {
    bool exact = false;
    for (size_t digits = DBL_DIG; !exact; digits++) {
        char *dump =
            json_dumps(value, JSON_INDENT(2) | JSON_ENCODE_ANY | JSON_REAL_PRECISION(digits));
        json_t *copy = json_loads(dump, JSON_DECODE_ANY, NULL);
        exact = digits == DBL_DECIMAL_DIG || json_equal(copy, value);
        if (exact && dump != NULL) {
            buffer_format(text, "%s\n", dump);
        }
        json_decref(copy);
        free(dump);
    }
}

json_t *json_file_string(const char *text) {
    json_t *string = json_string(text);
    if (string == NULL) {
        char *ascii = must_copy_text(text);
        for (char *byte = ascii; *byte != '\0'; byte++) {
            if ((unsigned char)*byte >= 0x80) {
                *byte = '?';
            }
        }
        string = json_string(ascii);
        free(ascii);
    }
    return string;
}
