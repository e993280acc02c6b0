#include "plots/report.h"

#include <string.h>

#include "plots/flat_machine.h"
#include "plots/table.h"
#include "plots/text.h"
#include "support/embedded.h"
#include "support/memory.h"

static void append_style(Buffer *out, const Report *report) {
    (void)report;
    buffer_append_text(out, embedded_file("plots/report.css")->text);
}

static void append_caption(Buffer *out, const Report *report) {
    Buffer caption = {0};
    results_append_caption(&caption, report->results);
    text_append_html(out, buffer_text(&caption));
    buffer_free(&caption);
}

static void append_chart(Buffer *out, const Report *report) {
    /* An XML declaration has no place inside HTML. */
    const char *element = report->svg != NULL ? strstr(report->svg, "<svg") : NULL;
    buffer_append_text(out, element != NULL ? element : "<p>The chart could not be drawn.</p>");
}

static void append_table(Buffer *out, const Report *report) {
    table_append_html(out, report->results);
}

static void append_failures(Buffer *out, const Report *report) {
    if (report->failures[0] != '\0') {
        buffer_append_text(out, "<h2>Failures</h2>\n<pre class=\"failed\">");
        text_append_html(out, report->failures);
        buffer_append_text(out, "</pre>");
    }
}

static void append_machine(Buffer *out, const Report *report) {
    const Results *results = report->results;
    const json_t *varied = results->count > 0 ? results->points[0].settings : NULL;
    json_t *keys = flat_machine(json_object_get(results->about, "machine"));
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(keys, key, value) {
        const bool varies = strcmp(key, "processors") == 0 || json_object_get(varied, key) != NULL;
        buffer_append_text(out, "<div><dt>");
        text_append_html(out, key);
        buffer_append_text(out, "</dt><dd>");
        text_append_html(out, varies ? "varied" : json_string_value(value));
        buffer_append_text(out, "</dd></div>\n");
    }
    json_decref(keys);
}

static void append_command(Buffer *out, const Report *report) {
    text_append_html(out, report->command);
}

static void append_model(Buffer *out, const Report *report) {
    buffer_format(out, "%" JSON_INTEGER_FORMAT,
                  json_integer_value(json_object_get(report->results->about, "model")));
}

typedef struct {
    const char *mark;
    void (*append)(Buffer *out, const Report *report);
} Slot;

static const Slot slots[] = {
    {"{{style}}", append_style},       {"{{caption}}", append_caption},
    {"{{chart}}", append_chart},       {"{{table}}", append_table},
    {"{{failures}}", append_failures}, {"{{machine}}", append_machine},
    {"{{command}}", append_command},   {"{{model}}", append_model},
};

static const Slot *slot_at(const char *text) {
    for (size_t i = 0; i < COUNT_OF(slots); i++) {
        if (strncmp(text, slots[i].mark, strlen(slots[i].mark)) == 0) {
            return &slots[i];
        }
    }
    return NULL;
}

/* Only the template is searched for marks, so one in a user's text stays text. */
void report_append(Buffer *out, const Report *report) {
    const char *rest = embedded_file("plots/report.html")->text;
    while (*rest != '\0') {
        const Slot *slot = slot_at(rest);
        if (slot != NULL) {
            slot->append(out, report);
            rest += strlen(slot->mark);
        } else {
            buffer_append_byte(out, *rest++);
        }
    }
}
