#include "plots/report/folder.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plots/report/comparisons.h"
#include "plots/report/requests.h"
#include "plots/report/table.h"
#include "support/memory.h"
#include "support/output_file.h"
#include "support/text_file.h"

static const char *const file_names[FOLDER_FILE_COUNT] = {
    [FOLDER_JSON] = "results.json",
    [FOLDER_CSV] = "results.csv",
    [FOLDER_CHART] = "speedup.svg",
    [FOLDER_REPORT] = "report.html",
};

/* Lists the files of the latest report, a line each. Nothing else is ever removed. */
static const char list_name[] = ".report-files";

/* Writes as much of a report as it can, and keeps the first problem. */
typedef struct {
    const char *folder;
    Buffer list;
    Problem problem;
} Writer;

static char *path_in(const char *folder, const char *name) {
    const size_t length = strlen(folder);
    const bool has_slash = length > 0 && folder[length - 1] == '/';
    Buffer path = {0};
    buffer_format(&path, "%s%s%s", folder, has_slash ? "" : "/", name);
    return path.bytes;
}

char *folder_path(const char *folder, FolderFile file) {
    return path_in(folder, file_names[file]);
}

bool folder_check_requests(json_t *experiment, json_t *planned, JsonKeyLine *member,
                           Problem *problem) {
    return requests_check(experiment, planned, member, problem);
}

bool folder_prepare(const char *folder, Problem *problem) {
    bool writable = output_folder_make(folder, problem);
    for (int file = 0; writable && file < FOLDER_FILE_COUNT; file++) {
        char *path = folder_path(folder, (FolderFile)file);
        writable = output_file_check(path, problem);
        free(path);
    }
    return writable;
}

static bool write_file(const char *folder, const char *name, const Buffer *contents,
                       Problem *problem) {
    char *path = path_in(folder, name);
    const bool written = output_file_write(path, buffer_text(contents), contents->length, problem);
    free(path);
    return written;
}

bool folder_write_data(const char *folder, const Results *results, Problem *problem) {
    Buffer json = {0};
    Buffer csv = {0};
    results_append_json(&json, results);
    table_append(&csv, results, GRID_CSV);
    const bool written = write_file(folder, file_names[FOLDER_JSON], &json, problem) &&
                         write_file(folder, file_names[FOLDER_CSV], &csv, problem);
    buffer_free(&json);
    buffer_free(&csv);
    return written;
}

static void keep_first(Problem *first, const Problem *problem) {
    if (first->status == STATUS_OK) {
        *first = *problem;
    }
}

static void put(Writer *writer, const char *stem, const char *ending, const Buffer *contents) {
    Buffer name = {0};
    buffer_format(&name, "%s.%s", stem, ending);
    Problem problem;
    if (write_file(writer->folder, name.bytes, contents, &problem)) {
        buffer_format(&writer->list, "%s\n", name.bytes);
    } else {
        keep_first(&writer->problem, &problem);
    }
    buffer_free(&name);
}

static bool has_line(const char *lines, const char *wanted) {
    for (; *lines != '\0'; lines = strchr(lines, '\n') + 1) {
        if (strncmp(lines, wanted, strlen(wanted)) == 0 && lines[strlen(wanted)] == '\n') {
            return true;
        }
    }
    return false;
}

static void remove_stale_files(const Writer *writer) {
    char *list_path = path_in(writer->folder, list_name);
    Buffer old = {0};
    Problem ignored;
    char *rest = text_file_read(list_path, &old, &ignored) ? old.bytes : NULL;
    while (rest != NULL) {
        const char *name = strsep(&rest, "\n");
        if (strchr(name, '/') == NULL && !has_line(buffer_text(&writer->list), name)) {
            char *path = path_in(writer->folder, name);
            unlink(path);
            free(path);
        }
    }
    buffer_free(&old);
    free(list_path);
}

/* Frees the page. */
static void finish(Writer *writer, Buffer *page) {
    put(writer, "report", "html", page);
    remove_stale_files(writer);
    Problem problem;
    if (!write_file(writer->folder, list_name, &writer->list, &problem)) {
        keep_first(&writer->problem, &problem);
    }
    buffer_free(&writer->list);
    buffer_free(page);
}

static void put_drawing(Writer *writer, const Drawing *drawing) {
    if (drawing->script.length > 0) {
        put(writer, drawing->name, "gp", &drawing->script);
        put(writer, drawing->name, "dat", &drawing->data);
    }
    for (int format = 0; drawing->drawn && format < PICTURE_FORMAT_COUNT; format++) {
        put(writer, drawing->name, chart_endings[format], &drawing->pictures[format]);
    }
    if (!drawing->drawn && writer->problem.status == STATUS_OK) {
        char *path = path_in(writer->folder, drawing->name);
        problem_set(&writer->problem, drawing->problem.status, "%s.svg: %s", path,
                    drawing->problem.text);
        free(path);
    }
}

static const struct {
    GridFormat format;
    const char *ending;
} table_formats[] = {{GRID_MARKDOWN, "md"}, {GRID_LATEX, "tex"}, {GRID_CSV, "csv"}};

static void put_comparisons(Writer *writer, const Report *reports, size_t count) {
    for (size_t i = 0; i < COUNT_OF(table_formats) && comparisons_count(reports, count) > 0; i++) {
        Buffer table = {0};
        comparisons_append(&table, reports, count, table_formats[i].format);
        put(writer, "comparisons", table_formats[i].ending, &table);
        buffer_free(&table);
    }
}

static Problem write_experiment(const char *folder, const Report *report, const Gallery *gallery) {
    Writer writer = {.folder = folder};
    for (size_t i = 0; i < gallery->count; i++) {
        put_drawing(&writer, &gallery->drawings[i]);
    }
    /* results.csv is among the data. */
    for (size_t i = 0; table_formats[i].format != GRID_CSV; i++) {
        Buffer table = {0};
        table_append(&table, report->results, table_formats[i].format);
        put(&writer, "results", table_formats[i].ending, &table);
        buffer_free(&table);
    }
    put_comparisons(&writer, &(Report){.results = report->results}, 1);
    Problem problem;
    if (!comparisons_check_quantities(report->results, &problem)) {
        keep_first(&writer.problem, &problem);
    }
    Buffer page = {0};
    report_append(&page, report, gallery);
    finish(&writer, &page);
    return writer.problem;
}

static bool conclude(const Problem *outcome, Problem *problem) {
    if (outcome->status != STATUS_OK) {
        *problem = *outcome;
    }
    return outcome->status == STATUS_OK;
}

bool folder_write_report(const char *folder, Report report, Problem *problem) {
    Gallery gallery = gallery_draw(report.results);
    const Problem outcome = write_experiment(folder, &report, &gallery);
    gallery_free(&gallery);
    return conclude(&outcome, problem);
}

bool folder_write_suite(const char *folder, const Suite *suite, Problem *problem) {
    Writer writer = {.folder = folder};
    Gallery *galleries = must_allocate(suite->count + 1, sizeof *galleries);
    for (size_t i = 0; i < suite->count; i++) {
        char *path = path_in(folder, suite->reports[i].name);
        galleries[i] = gallery_draw(suite->reports[i].results);
        const Problem outcome = write_experiment(path, &suite->reports[i], &galleries[i]);
        keep_first(&writer.problem, &outcome);
        free(path);
    }
    put_comparisons(&writer, suite->reports, suite->count);
    Buffer page = {0};
    report_append_suite(&page, suite, galleries);
    finish(&writer, &page);
    for (size_t i = 0; i < suite->count; i++) {
        gallery_free(&galleries[i]);
    }
    free(galleries);
    return conclude(&writer.problem, problem);
}
