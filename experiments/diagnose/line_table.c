/* Rows are gathered in a JSON object, by a key that names their line or procedure. */
#include "experiments/diagnose/line_table.h"

#include <inttypes.h>
#include <stdlib.h>

#include "support/json_file.h"
#include "support/memory.h"
#include "traces/read/members.h"

json_t *place_of(const char *file, uint32_t line, uint32_t column) {
    if (file == NULL) {
        return json_null();
    }
    Buffer text = {0};
    buffer_format(&text, "%s:%" PRIu32 ":%" PRIu32, file, line, column);
    json_t *place = json_file_string(buffer_text(&text));
    buffer_free(&text);
    return place;
}

static Cycles cycles_of(const LineCounts *counts) {
    Cycles sum = 0;
    for (int activity = 0; activity < BUSY_ACTIVITY_COUNT; activity++) {
        sum += counts->spent[activity];
    }
    return sum;
}

Cycles row_cycles(const json_t *row) {
    Cycles sum = 0;
    for (int activity = 0; activity < BUSY_ACTIVITY_COUNT; activity++) {
        sum += json_integer_value(json_object_get(row, activity_names[activity]));
    }
    return sum;
}

static void add_to(json_t *row, const char *key, Cycles cycles) {
    set_count(row, key, json_integer_value(json_object_get(row, key)) + cycles);
}

/* Adds the context's cycles to the row for a line or, unless that is NULL, a procedure. It makes
 * the row if need be. A line's row has the first of its columns that ran. */
static json_t *add_to_row(json_t *rows, const ProfiledLine *context, uint32_t line, uint32_t column,
                          const char *procedure) {
    Buffer key = {0};
    if (context->file != NULL) {
        buffer_format(&key, "%s:%" PRIu32, context->file, line);
    }
    if (procedure != NULL) {
        buffer_format(&key, ":%" PRIu32 " %s", column, procedure);
    }
    json_t *row = json_object_get(rows, buffer_text(&key));
    if (row == NULL) {
        row = json_pack("{so}", "at", place_of(context->file, line, column));
        json_object_set_new_nocheck(rows, buffer_text(&key), row);
    }
    buffer_free(&key);
    for (int activity = 0; activity < BUSY_ACTIVITY_COUNT; activity++) {
        add_to(row, activity_names[activity], context->whole.spent[activity]);
    }
    add_to(row, "span", context->whole.span);
    return row;
}

static int compare_rows(const void *first, const void *second) {
    const json_t *a = *(json_t *const *)first;
    const json_t *b = *(json_t *const *)second;
    if (row_cycles(a) != row_cycles(b)) {
        return row_cycles(a) > row_cycles(b) ? -1 : 1;
    }
    return strverscmp(member_text(a, "at", ""), member_text(b, "at", ""));
}

/* Takes over `rows`. */
static json_t *ranked(json_t *rows) {
    json_t **sorted = (json_t **)must_allocate(json_object_size(rows) + 1, sizeof(json_t *));
    size_t count = 0;
    const char *key = NULL;
    json_t *row = NULL;
    json_object_foreach(rows, key, row) {
        if (row_cycles(row) > 0) {
            sorted[count++] = row;
        }
    }
    qsort((void *)sorted, count, sizeof(json_t *), compare_rows);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append(list, sorted[i]);
    }
    free((void *)sorted);
    json_decref(rows);
    return list;
}

json_t *profile_lines(const Profile *profile) {
    json_t *rows = json_object();
    for (size_t i = 0; i < profile->line_count; i++) {
        const ProfiledLine *context = &profile->lines[i];
        add_to_row(rows, context, context->line, context->column, NULL);
    }
    return ranked(rows);
}

static const char *procedure_name(const ProfiledLine *context) {
    if (context->procedure != NULL) {
        return context->procedure;
    }
    return context->caller == 0 ? "(top level)" : "(lambda)";
}

json_t *profile_procedures(const Profile *profile) {
    json_t *rows = json_object();
    for (size_t i = 1; i < profile->line_count; i++) {
        const ProfiledLine *context = &profile->lines[i];
        json_t *row = add_to_row(rows, context, context->procedure_line, context->procedure_column,
                                 procedure_name(context));
        if (json_object_get(row, "name") == NULL) {
            json_object_set_new(row, "name", json_file_string(procedure_name(context)));
        }
    }
    return ranked(rows);
}

/* A semicolon would end the frame, and a line break the stack. */
static void append_frame_text(Buffer *text, const char *name) {
    for (; *name != '\0'; name++) {
        buffer_append(text, *name == ';' || (unsigned char)*name < ' ' ? "_" : name, 1);
    }
}

static void append_stack(const Profile *profile, const ProfiledLine *context, Buffer *text) {
    if (context->caller != 0) {
        append_stack(profile, &profile->lines[context->caller], text);
        buffer_append_byte(text, ';');
    }
    append_frame_text(text, procedure_name(context));
    buffer_append_byte(text, ' ');
    append_frame_text(text, context->file);
    buffer_format(text, ":%" PRIu32, context->line);
}

void profile_fold(const Profile *profile, Buffer *text) {
    for (size_t i = 0; i < profile->line_count; i++) {
        const Cycles cycles = cycles_of(&profile->lines[i].whole);
        if (cycles <= 0) {
            continue;
        }
        if (i == 0) {
            buffer_append_text(text, "(no line)");
        } else {
            append_stack(profile, &profile->lines[i], text);
        }
        buffer_format(text, " %" PRId64 "\n", cycles);
    }
}
