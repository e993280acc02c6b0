/* Writes the page's body from top to bottom, then puts it into the template. Every text that a
 * user chose goes through append_element, which escapes it. */
#include "plots/report/report.h"

#include <inttypes.h>
#include <string.h>

#include "plots/charts/breakdown.h"
#include "plots/data/flat_machine.h"
#include "plots/data/results_file.h"
#include "plots/report/accuracy.h"
#include "plots/report/flattening.h"
#include "plots/report/table.h"
#include "support/embedded.h"
#include "support/escape.h"
#include "support/memory.h"
#include "support/template.h"

enum {
    MAX_OPEN_ROWS = 24
};

/* A page in the making. */
typedef struct {
    Pool pool;
    Buffer body;
    const Report *report;
    bool is_suite; /* It shows all the sections, numbered from 1. */
} Page;

static bool is_given(const char *text) {
    return text != NULL && text[0] != '\0';
}

/* Appends nothing if there is no text. */
static void append_element(Buffer *out, const char *start, const char *text, const char *end) {
    if (is_given(text)) {
        buffer_append_text(out, start);
        text_append_html(out, text);
        buffer_append_text(out, end);
    }
}

static const char *section_title(Page *page, const Section *section) {
    const Results *results = &section->results;
    const char *name = page->report->is_suite ? section->name : "Results";
    return is_given(results->title) ? results->title
                                    : pool_format(&page->pool, "%s on %s", name, results->caption);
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

static void append_chart(Page *page, const Section *section, size_t number, size_t index) {
    const Drawing *drawing = &section->drawings.items[index];
    Buffer *out = &page->body;
    if (!drawing->drawn) {
        /* gnuplot's own message is left out, because it depends on the host. */
        const bool ours = drawing->problem.status != STATUS_HOST;
        buffer_format(out, "<p class=\"failed\">The chart %s could not be drawn", drawing->name);
        append_element(out, ": ", ours ? drawing->problem.text : "gnuplot is missing or failed",
                       "");
        buffer_append_text(out, ".</p>\n");
        return;
    }
    buffer_append_text(out, "<figure>\n");
    append_svg(out, buffer_text(&drawing->pictures[PICTURE_SVG]),
               pool_format(&page->pool, "chart-%zu-%zu-", number, index + 1));
    buffer_append_text(out, "<figcaption>");
    append_element(out, "", page->is_suite ? section->name : NULL, "/");
    buffer_format(out, "%s.svg, .png, .pdf", drawing->name);
    if (drawing->failed_points > 0) {
        buffer_format(out, " <span class=\"failed\">Failed points left off: %zu.</span>",
                      drawing->failed_points);
    }
    buffer_append_text(out, "</figcaption>\n</figure>\n");
}

static void append_accuracy(Buffer *out, Verdicts verdicts) {
    if (accuracy_is_known(verdicts)) {
        accuracy_append_table(out, verdicts, GRID_HTML);
        buffer_append_text(out, "<p>A pair is two published numbers of one quantity and experiment "
                                "that differ by a quarter or more.</p>\n");
    }
}

static void append_comparisons(Buffer *out, Verdicts verdicts) {
    buffer_append_text(out, "<p>");
    verdicts_append_summary(out, verdicts);
    buffer_append_text(out,
                       " A number holds within 10%, and a ratio within 10% of its effect, which is "
                       "its distance from 1. A bound or range must be met. The model "
                       "was tuned to the fitted values, and not to the predicted ones.</p>\n");
    verdicts_append_table(out, verdicts, GRID_HTML);
}

static void append_points(Buffer *out, const Results *results) {
    buffer_format(out, "<details%s><summary>Points (%zu)</summary>\n<p>",
                  results->points.count <= MAX_OPEN_ROWS ? " open" : "", results->points.count);
    buffer_append_text(out, "Measured cycles are those inside <code>measure</code>, or else the "
                            "whole run.");
    if (results->baseline != BASELINE_NONE) {
        buffer_format(out, " Speedup is over %s on one CE, and efficiency is speedup per CE.",
                      results->baseline == BASELINE_SEQUENTIAL
                          ? "the program with its parallel forms made sequential,"
                          : "the same program");
    }
    if (results_seed_count(results) > 1) {
        buffer_format(out, " Values are means over %zu seeds.", results_seed_count(results));
    }
    buffer_append_text(out, "</p>\n");
    table_append(out, results, GRID_HTML);
    buffer_append_text(out, "</details>\n");
}

static void append_breakdown(Buffer *out, const Results *results) {
    Grid shares = {0};
    grid_heading(&shares, "program", true);
    grid_heading(&shares, "CEs", false);
    for (size_t part = 0; part < BREAKDOWN_PARTS; part++) {
        grid_heading(&shares, breakdown_parts[part].name, false);
    }
    FOR_EACH(point, results->points) {
        double cycles[BREAKDOWN_PARTS];
        const double total = breakdown_cycles(point, cycles);
        if (total > 0) {
            grid_cell(&shares, point->curve);
            buffer_format(grid_cell(&shares, ""), "%u", point->ces);
            for (size_t part = 0; part < BREAKDOWN_PARTS; part++) {
                buffer_format(grid_cell(&shares, ""), "%.1f%%", 100 * cycles[part] / total);
            }
        }
    }
    Buffer table = {0};
    const bool any = shares.count > shares.width;
    grid_finish(&table, &shares, GRID_HTML);
    if (any) {
        buffer_format(out,
                      "<details><summary>Cycle breakdown</summary>\n<p>Shares of all CEs' cycles "
                      "in the whole run%s.</p>\n%s</details>\n",
                      results_seed_count(results) > 1 ? ", with the first seed" : "",
                      buffer_text(&table));
    }
    buffer_free(&table);
}

/* The value that a machine key has at all the points, or else "varied". */
static const char *common_value(const Results *results, const char *key, const char *usual) {
    if (strcmp(key, "processors") == 0 ||
        coordinate_of(&results->points.items[0].coordinates, key) != NULL) {
        return "varied";
    }
    const json_t *conditions = json_object_get(results->header, "conditions");
    const char *common = usual;
    for (size_t i = 0; i < json_array_size(conditions); i++) {
        const char *setting = condition_setting(json_array_get(conditions, i), key);
        const char *value = setting != NULL ? setting : usual;
        if (i > 0 && strcmp(value, common) != 0) {
            return "varied";
        }
        common = value;
    }
    return common;
}

static void append_machine(Page *page, const Results *results, json_t *machine) {
    Buffer *out = &page->body;
    buffer_append_text(out, "<details><summary>Machine");
    append_element(out, ": ", json_text_at(machine, "name"), "");
    buffer_append_text(out, "</summary>\n<dl>\n");
    json_t *keys = flat_machine(&page->pool, machine);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(keys, key, value) {
        append_element(out, "<div><dt>", key, "</dt>");
        append_element(out, "<dd>", common_value(results, key, json_string_value(value)), "</dd>");
        buffer_append_text(out, "</div>\n");
    }
    buffer_append_text(out, "</dl></details>\n");
}

/* `number` is 0 on a page of the section's own. */
static void append_section(Page *page, const Section *section, size_t number) {
    const Results *results = &section->results;
    const int level = page->is_suite ? 3 : 2;
    Buffer *out = &page->body;
    const Verdicts verdicts = report_verdicts(&page->pool, page->report, section);
    append_element(out, "<p>", results->description, "</p>\n");
    if (!page->is_suite) {
        append_accuracy(out, verdicts);
    }
    for (size_t i = 0; i < section->drawings.count; i++) {
        append_chart(page, section, number, i);
        flattening_append_html(out, &section->requests.charts.items[i], results);
    }
    if (verdicts.count > 0) {
        buffer_format(out, "<h%d>Published and simulated</h%d>\n", level, level);
        if (page->is_suite) {
            verdicts_append_table(out, verdicts, GRID_HTML);
        } else {
            append_comparisons(out, verdicts);
        }
    }
    if (is_given(section->failures)) {
        buffer_format(out, "<h%d>Failures</h%d>\n", level, level);
        append_element(out, "<pre class=\"failed\">", section->failures, "</pre>\n");
    }
    buffer_format(out, "<h%d>Results</h%d>\n", level, level);
    append_points(out, results);
    append_breakdown(out, results);
    for (size_t i = 0; i < json_array_size(results->machines); i++) {
        append_machine(page, results, json_array_get(results->machines, i));
    }
}

static void append_suite(Page *page) {
    const Report *report = page->report;
    Buffer *out = &page->body;
    const Verdicts verdicts = report_verdicts(&page->pool, report, NULL);
    append_element(out, "<p>", report->description, "</p>\n");
    append_accuracy(out, verdicts);
    buffer_append_text(out, "<nav><ol>\n");
    for (size_t i = 0; i < report->sections.count; i++) {
        const Section *section = &report->sections.items[i];
        buffer_format(out, "<li><a href=\"#experiment-%zu\">", i + 1);
        append_element(out, "", section_title(page, section), "</a>");
        buffer_format(out, "%s</li>\n",
                      is_given(section->failures) ? " <span class=\"failed\">(has failures)</span>"
                                                  : "");
    }
    buffer_append_text(out, "</ol></nav>\n");
    if (verdicts.count > 0) {
        buffer_append_text(out, "<h2>Published and simulated</h2>\n");
        append_comparisons(out, verdicts);
    }
    for (size_t i = 0; i < report->sections.count; i++) {
        buffer_format(out, "<section id=\"experiment-%zu\">\n<h2>%zu. ", i + 1, i + 1);
        append_element(out, "", section_title(page, &report->sections.items[i]), "</h2>\n");
        append_section(page, &report->sections.items[i], i + 1);
        buffer_append_text(out, "</section>\n");
    }
}

static void fill_template(Buffer *out, const char *title, const char *body) {
    Buffer heading = {0};
    text_append_html(&heading, title);
    const Filling fillings[] = {{"title", buffer_text(&heading)},
                                {"style", embedded_file("plots/report/report.css")->text},
                                {"body", body},
                                {0}};
    template_fill(out, embedded_file("plots/report/report.html")->text, fillings);
    buffer_free(&heading);
}

Verdicts report_verdicts(Pool *pool, const Report *report, const Section *only) {
    Verdicts verdicts = {0};
    FOR_EACH(section, report->sections) {
        if (only != NULL && section != only) {
            continue;
        }
        FOR_EACH(comparison, section->requests.comparisons) {
            Verdict verdict = comparison_judge(comparison, &section->results);
            verdict.experiment = only == NULL ? section->name : NULL;
            LIST_ADD(pool, verdicts, verdict);
        }
    }
    return verdicts;
}

void report_append_page(Buffer *out, const Report *report, const Section *only) {
    Page page = {.report = report, .is_suite = only == NULL};
    const char *title = is_given(report->title) ? report->title : "Experiments";
    if (only == NULL) {
        append_suite(&page);
    } else {
        title = section_title(&page, only);
        append_section(&page, only, 0);
    }
    buffer_format(&page.body,
                  "<h2>Command</h2>\n<p>This remakes the report, with a paisim whose timing model "
                  "is number %" PRId64 ".</p>\n",
                  report->sections.items[0].results.model);
    append_element(&page.body, "<pre id=\"command\">", report->command, "</pre>\n");
    fill_template(out, title, pool_text(&page.pool, &page.body));
    pool_free(&page.pool);
}
