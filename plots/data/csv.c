/* The first row decides the separator. A field cannot hold a line end. */
#include "plots/data/csv.h"

#include <string.h>

#include "support/text_file.h"

/* A comma comes last, since it may be a decimal one. */
static char separator_of(const char *line) {
    for (const char *separator = "\t;"; *separator != '\0'; separator++) {
        bool quoted = false;
        for (const char *next = line; *next != '\0'; next++) {
            quoted ^= *next == '"';
            if (!quoted && *next == *separator) {
                return *separator;
            }
        }
    }
    return ',';
}

static const char *trimmed(Pool *pool, const char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t", text[length - 1]) != NULL) {
        length--;
    }
    return pool_format(pool, "%.*s", (int)length, text);
}

/* Returns false if a quotation mark is left open. */
static bool split(Pool *pool, const char *line, char separator, Texts *fields) {
    Buffer field = {0};
    bool quoted = false;
    for (const char *next = line; *next != '\0'; next++) {
        if (quoted && strncmp(next, "\"\"", 2) == 0) {
            buffer_append_byte(&field, *next++);
        } else if (*next == '"') {
            quoted = !quoted;
        } else if (*next == separator && !quoted) {
            LIST_ADD(pool, *fields, trimmed(pool, buffer_text(&field)));
            buffer_clear(&field);
        } else {
            buffer_append_byte(&field, *next);
        }
    }
    LIST_ADD(pool, *fields, trimmed(pool, pool_text(pool, &field)));
    while (fields->count > 0 && fields->items[fields->count - 1][0] == '\0') {
        fields->count--;
    }
    return !quoted;
}

bool csv_read(Pool *pool, const char *path, CsvRows *rows, Problem *problem) {
    Buffer text = {0};
    const bool read = text_file_read(path, &text, problem);
    char *rest = pool_keep(pool, text.bytes);
    char separator = ',';
    *rows = (CsvRows){0};
    for (size_t number = 1; read && rest != NULL; number++) {
        const char *line = strsep(&rest, "\n");
        if (line[0] == '#' || strncmp(line, "sep=", strlen("sep=")) == 0) {
            continue;
        }
        if (rows->count == 0) {
            separator = separator_of(line);
        }
        CsvRow row = {.line = number};
        if (!split(pool, line, separator, &row.fields)) {
            return problem_set(problem, STATUS_USAGE, "%s:%zu: a quotation mark is not closed",
                               path, number);
        }
        if (row.fields.count > 0) {
            LIST_ADD(pool, *rows, row);
        }
    }
    return read;
}
