#include "plots/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "plots/charts/breakdown.h"
#include "plots/data/flat_machine.h"
#include "plots/data/quantity.h"
#include "plots/report/comparisons.h"
#include "plots/report/table.h"
#include "support/embedded.h"
#include "support/escape.h"
#include "support/memory.h"

enum {
    MOST_OPEN_ROWS = 24
};

/* An experiment's part of a page. */
typedef struct {
    const Report *report;
    const Gallery *gallery;
    size_t number; /* From 1 in a suite, and 0 on a page of its own. */
} Section;

static const char *about_text(const Results *results, const char *key) {
    return json_string_value(json_object_get(results->about, key));
}

static void append_element(Buffer *out, const char *start, const char *text, const char *end) {
    if (text != NULL && text[0] != '\0') {
        buffer_append_text(out, start);
        text_append_html(out, text);
        buffer_append_text(out, end);
    }
}

static void append_title(Buffer *out, const Report *report) {
    const char *title = about_text(report->results, "title");
    Buffer text = {0};
    if (title != NULL && title[0] != '\0') {
        buffer_append_text(&text, title);
    } else {
        buffer_format(&text, "%s on ", report->name != NULL ? report->name : "Results");
        results_append_caption(&text, report->results);
    }
    text_append_html(out, buffer_text(&text));
    buffer_free(&text);
}

/* gnuplot gives every picture the same ids, so these and the references to them get a prefix.
 * Only tags are searched, and users' text is never in one. */
static void append_svg(Buffer *out, const char *svg, const char *prefix) {
    static const char *const leads[] = {" id=\"", " id='", "href='#", "href=\"#", "url(#"};
    bool in_tag = false;
    /* An XML declaration has no place inside HTML. */
    const char *rest = strstr(svg, "<svg");
    while (rest != NULL && *rest != '\0') {
        in_tag = *rest == '<' || (in_tag && *rest != '>');
        size_t lead = 0;
        for (size_t i = 0; in_tag && i < COUNT_OF(leads); i++) {
            lead = strncmp(rest, leads[i], strlen(leads[i])) == 0 ? strlen(leads[i]) : lead;
        }
        const size_t length = lead > 0 ? lead : 1;
        buffer_append(out, rest, length);
        buffer_append_text(out, lead > 0 ? prefix : "");
        rest += length;
    }
}

static void append_chart(Buffer *out, const Section *section, size_t index) {
    const Drawing *drawing = &section->gallery->drawings[index];
    if (!drawing->drawn) {
        /* What gnuplot says of its own failure depends on the host. */
        const bool ours = drawing->problem.status != STATUS_HOST;
        buffer_format(out, "<p class=\"failed\">The chart %s could not be drawn", drawing->name);
        append_element(out, ": ", ours ? drawing->problem.text : "gnuplot is missing or failed",
                       "");
        buffer_append_text(out, ".</p>\n");
        return;
    }
    const char *svg = buffer_text(&drawing->pictures[PICTURE_SVG]);
    Buffer prefix = {0};
    buffer_format(&prefix, "chart-%zu-%zu-", section->number, index + 1);
    buffer_append_text(out, "<figure>\n");
    append_svg(out, svg, buffer_text(&prefix));
    buffer_append_text(out, "<figcaption>");
    append_element(out, "", section->number > 0 ? section->report->name : NULL, "/");
    buffer_format(out, "%s.svg, .png, .pdf", drawing->name);
    if (drawing->failed_points > 0) {
        buffer_format(out, " <span class=\"failed\">Failed points left off: %zu.</span>",
                      drawing->failed_points);
    }
    buffer_append_text(out, "</figcaption>\n</figure>\n");
    buffer_free(&prefix);
}

static void append_comparisons(Buffer *out, const Report *reports, size_t count) {
    buffer_append_text(out, "<p>");
    comparisons_append_tally(out, reports, count);
    buffer_append_text(out, " A number holds within 10%; a bound or range must be met. The model "
                            "was tuned to the fitted values, and not to the predicted ones.</p>\n");
    comparisons_append(out, reports, count, GRID_HTML);
}

static void append_points(Buffer *out, const Results *results) {
    buffer_format(out, "<details%s><summary>Points (%zu)</summary>\n<p>",
                  results->count <= MOST_OPEN_ROWS ? " open" : "", results->count);
    buffer_append_text(out, "Measured cycles are those inside <code>measure</code>, or else the "
                            "whole run.");
    const char *baseline = about_text(results, "baseline");
    if (baseline == NULL || strcmp(baseline, "none") != 0) {
        const bool sequential = baseline != NULL && strcmp(baseline, "sequential") == 0;
        buffer_format(out, " Speedup is over %s on one CE, and efficiency is speedup per CE.",
                      sequential ? "the program with its parallel forms made sequential,"
                                 : "the same program");
    }
    if (quantity_seeds(results) > 1) {
        buffer_format(out, " Values are means over %zu seeds.", quantity_seeds(results));
    }
    buffer_append_text(out, "</p>\n");
    table_append(out, results, GRID_HTML);
    buffer_append_text(out, "</details>\n");

    Grid shares = breakdown_table(results);
    Buffer table = {0};
    const bool any = shares.count > shares.width;
    grid_finish(&table, &shares, GRID_HTML);
    if (any) {
        buffer_format(out,
                      "<details><summary>Cycle breakdown</summary>\n<p>Shares of all CEs' cycles "
                      "in the whole run%s.</p>\n%s</details>\n",
                      quantity_seeds(results) > 1 ? ", with the first seed" : "",
                      buffer_text(&table));
    }
    buffer_free(&table);
}

static bool set_by_a_condition(const Results *results, const char *key) {
    const json_t *conditions = json_object_get(results->about, "conditions");
    for (size_t i = 0; i < json_array_size(conditions); i++) {
        if (json_object_get(json_object_get(json_array_get(conditions, i), "set"), key) != NULL) {
            return true;
        }
    }
    return false;
}

static void append_machine(Buffer *out, const Results *results, json_t *machine) {
    const json_t *varied = results->count > 0 ? results->points[0].settings : NULL;
    buffer_append_text(out, "<details><summary>Machine");
    append_element(out, ": ", json_string_value(json_object_get(machine, "name")), "");
    buffer_append_text(out, "</summary>\n<dl>\n");
    json_t *keys = flat_machine(machine);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(keys, key, value) {
        const bool varies = strcmp(key, "processors") == 0 ||
                            json_object_get(varied, key) != NULL ||
                            set_by_a_condition(results, key);
        append_element(out, "<div><dt>", key, "</dt>");
        append_element(out, "<dd>", varies ? "varied" : json_string_value(value), "</dd>");
        buffer_append_text(out, "</div>\n");
    }
    json_decref(keys);
    buffer_append_text(out, "</dl></details>\n");
}

static void append_section(Buffer *out, const Section *section) {
    const Results *results = section->report->results;
    const int level = section->number > 0 ? 3 : 2;
    append_element(out, "<p>", about_text(results, "description"), "</p>\n");
    for (size_t i = 0; i < section->gallery->count; i++) {
        append_chart(out, section, i);
    }
    const Report unnamed = {.results = results};
    if (comparisons_count(&unnamed, 1) > 0) {
        buffer_format(out, "<h%d>Published and simulated</h%d>\n", level, level);
        if (section->number > 0) {
            comparisons_append(out, &unnamed, 1, GRID_HTML);
        } else {
            append_comparisons(out, &unnamed, 1);
        }
    }
    const char *failures = section->report->failures;
    if (failures != NULL && failures[0] != '\0') {
        buffer_format(out, "<h%d>Failures</h%d>\n", level, level);
        append_element(out, "<pre class=\"failed\">", failures, "</pre>\n");
    }
    buffer_format(out, "<h%d>Results</h%d>\n", level, level);
    append_points(out, results);
    const json_t *machines = json_object_get(results->about, "machines");
    for (size_t i = 0; i < json_array_size(machines); i++) {
        append_machine(out, results, json_array_get(machines, i));
    }
    json_t *machine = json_object_get(results->about, "machine");
    if (json_array_size(machines) == 0 && json_is_object(machine)) {
        append_machine(out, results, machine);
    }
}

static void append_command(Buffer *out, const char *command, const Results *results) {
    buffer_format(out,
                  "<h2>Command</h2>\n<p>This remakes the report, with a paisim whose timing model "
                  "is number %" JSON_INTEGER_FORMAT ".</p>\n",
                  json_integer_value(json_object_get(results->about, "model")));
    append_element(out, "<pre id=\"command\">", command, "</pre>\n");
}

/* Only the template is searched for marks, so one in a user's text stays text. Frees the parts. */
static void fill_template(Buffer *out, Buffer *title, Buffer *body) {
    const char *const slots[][2] = {
        {"{{style}}", embedded_file("plots/report/report.css")->text},
        {"{{title}}", buffer_text(title)},
        {"{{body}}", buffer_text(body)},
    };
    const char *rest = embedded_file("plots/report/report.html")->text;
    while (*rest != '\0') {
        size_t i = 0;
        while (i < COUNT_OF(slots) && strncmp(rest, slots[i][0], strlen(slots[i][0])) != 0) {
            i++;
        }
        if (i < COUNT_OF(slots)) {
            buffer_append_text(out, slots[i][1]);
            rest += strlen(slots[i][0]);
        } else {
            buffer_append_byte(out, *rest++);
        }
    }
    buffer_free(title);
    buffer_free(body);
}

void report_append(Buffer *out, const Report *report, const Gallery *gallery) {
    Buffer title = {0};
    Buffer body = {0};
    append_title(&title, report);
    append_section(&body, &(Section){report, gallery, 0});
    append_command(&body, report->command, report->results);
    fill_template(out, &title, &body);
}

static void append_contents(Buffer *out, const Suite *suite) {
    buffer_append_text(out, "<nav><ol>\n");
    for (size_t i = 0; i < suite->count; i++) {
        const char *failures = suite->reports[i].failures;
        buffer_format(out, "<li><a href=\"#experiment-%zu\">", i + 1);
        append_title(out, &suite->reports[i]);
        buffer_format(out, "</a>%s</li>\n",
                      failures != NULL && failures[0] != '\0'
                          ? " <span class=\"failed\">(has failures)</span>"
                          : "");
    }
    buffer_append_text(out, "</ol></nav>\n");
}

void report_append_suite(Buffer *out, const Suite *suite, const Gallery *galleries) {
    Buffer title = {0};
    Buffer body = {0};
    text_append_html(&title, suite->title != NULL && suite->title[0] != '\0' ? suite->title
                                                                             : "Experiments");
    append_element(&body, "<p>", suite->description, "</p>\n");
    append_contents(&body, suite);
    if (comparisons_count(suite->reports, suite->count) > 0) {
        buffer_append_text(&body, "<h2>Published and simulated</h2>\n");
        append_comparisons(&body, suite->reports, suite->count);
    }
    for (size_t i = 0; i < suite->count; i++) {
        buffer_format(&body, "<section id=\"experiment-%zu\">\n<h2>%zu. ", i + 1, i + 1);
        append_title(&body, &suite->reports[i]);
        buffer_append_text(&body, "</h2>\n");
        append_section(&body, &(Section){&suite->reports[i], &galleries[i], i + 1});
        buffer_append_text(&body, "</section>\n");
    }
    if (suite->count > 0) {
        append_command(&body, suite->command, suite->reports[0].results);
    }
    fill_template(out, &title, &body);
}
