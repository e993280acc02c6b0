/* Each report leaves a list of its files in the folder. The next report removes those on the list
 * that it did not write itself, and never any other file. */
#include "plots/report/folder.h"

#include <string.h>
#include <unistd.h>

#include "plots/data/results_file.h"
#include "plots/report/accuracy.h"
#include "plots/report/table.h"
#include "support/memory.h"
#include "support/output_file.h"
#include "support/text_file.h"
#include "support/texts.h"

static const char list_name[] = ".report-files";

/* Writes the files of one folder. */
typedef struct {
    Pool *pool;
    const char *folder;
    Problem *problem; /* The first that was met; has STATUS_OK until then. */
    TextSet written;
} Writer;

const char *folder_path(Pool *pool, const char *folder, const char *name) {
    const size_t length = strlen(folder);
    const bool has_slash = length > 0 && folder[length - 1] == '/';
    return pool_format(pool, "%s%s%s", folder, has_slash ? "" : "/", name);
}

static const char *data_folder(Pool *pool, const char *folder, const Report *report,
                               const Section *section) {
    return report->is_suite ? pool_format(pool, "%s/%s", folder, section->name) : folder;
}

static bool prepare(Pool *pool, const char *folder, Problem *problem) {
    static const char *const names[] = {"results.json", "results.csv", "speedup.svg",
                                        "report.html"};
    bool writable = output_folder_make(folder, problem);
    for (size_t i = 0; writable && i < COUNT_OF(names); i++) {
        writable = output_file_check(folder_path(pool, folder, names[i]), problem);
    }
    return writable;
}

bool folder_prepare(Pool *pool, const char *folder, const Report *report, Problem *problem) {
    bool writable = !report->is_suite || prepare(pool, folder, problem);
    FOR_EACH(section, report->sections) {
        writable = writable && prepare(pool, data_folder(pool, folder, report, section), problem);
    }
    return writable;
}

static void keep_first(const Writer *writer, const Problem *problem) {
    if (writer->problem->status == STATUS_OK) {
        *writer->problem = *problem;
    }
}

static bool put(Writer *writer, const char *name, const Buffer *contents) {
    const char *path = folder_path(writer->pool, writer->folder, name);
    Problem problem;
    if (!output_file_write(path, buffer_text(contents), contents->length, &problem)) {
        keep_first(writer, &problem);
        return false;
    }
    text_set_add(writer->pool, &writer->written, name);
    return true;
}

static bool put_and_free(Writer *writer, const char *name, Buffer *contents) {
    const bool written = put(writer, name, contents);
    buffer_free(contents);
    return written;
}

static bool put_table(Writer *writer, const char *name, const Results *results, GridFormat format) {
    Buffer table = {0};
    if (format != GRID_CSV) {
        table_append_by_ces(&table, results, format);
    }
    if (table.length > 0) {
        buffer_append_text(
            &table, format == GRID_LATEX
                        ? "\\ifdefined\\firsttableonly\\expandafter\\endinput\\fi\n\\par\\medskip\n"
                        : "\n");
    }
    table_append(&table, results, format);
    return put_and_free(writer, name, &table);
}

bool folder_write_data(Pool *pool, const char *folder, const Report *report, Problem *problem) {
    problem->status = STATUS_OK;
    FOR_EACH(section, report->sections) {
        Writer writer = {pool, data_folder(pool, folder, report, section), .problem = problem};
        Buffer json = {0};
        results_append_json(&json, &section->results);
        if (!put_and_free(&writer, "results.json", &json) ||
            !put_table(&writer, "results.csv", &section->results, GRID_CSV)) {
            return false;
        }
    }
    return true;
}

static void put_drawing(Writer *writer, const Drawing *drawing) {
    Pool *pool = writer->pool;
    if (drawing->script.length > 0) {
        put(writer, pool_format(pool, "%s.gp", drawing->name), &drawing->script);
        put(writer, pool_format(pool, "%s.dat", drawing->name), &drawing->data);
    }
    for (int format = 0; drawing->drawn && format < PICTURE_FORMAT_COUNT; format++) {
        put(writer, pool_format(pool, "%s.%s", drawing->name, chart_endings[format]),
            &drawing->pictures[format]);
    }
    if (!drawing->drawn && writer->problem->status == STATUS_OK) {
        problem_set(writer->problem, drawing->problem.status, "%s.svg: %s",
                    folder_path(pool, writer->folder, drawing->name), drawing->problem.text);
    }
}

static void put_comparisons(Writer *writer, Verdicts verdicts) {
    static const char *const endings[] = {"md", "tex", "csv"};
    static const GridFormat formats[COUNT_OF(endings)] = {GRID_MARKDOWN, GRID_LATEX, GRID_CSV};
    for (size_t i = 0; i < COUNT_OF(endings) && verdicts.count > 0; i++) {
        Buffer table = {0};
        verdicts_append_table(&table, verdicts, formats[i]);
        put_and_free(writer, pool_format(writer->pool, "comparisons.%s", endings[i]), &table);
        if (accuracy_is_known(verdicts)) {
            Buffer summary = {0};
            accuracy_append_table(&summary, verdicts, formats[i]);
            put_and_free(writer, pool_format(writer->pool, "accuracy.%s", endings[i]), &summary);
        }
    }
}

/* Writes the page, removes what is left of an earlier report, and saves the new list. */
static void finish(Writer *writer, const Report *report, const Section *only) {
    Pool *pool = writer->pool;
    Buffer text = {0};
    report_append_page(&text, report, only);
    put_and_free(writer, "report.html", &text);
    Buffer list = {0};
    FOR_EACH(name, writer->written.texts) {
        buffer_format(&list, "%s\n", *name);
    }
    Problem ignored;
    const char *list_path = folder_path(pool, writer->folder, list_name);
    for (char *rest = text_file_read(list_path, &text, &ignored) ? text.bytes : NULL;
         rest != NULL;) {
        const char *name = strsep(&rest, "\n");
        if (strchr(name, '/') == NULL && text_set_add(pool, &writer->written, name)) {
            unlink(folder_path(pool, writer->folder, name));
        }
    }
    buffer_free(&text);
    put_and_free(writer, list_name, &list);
}

static void write_section(Writer *writer, const Report *report, Section *section) {
    FOR_EACH(request, section->requests.charts) {
        const Drawing drawing = drawing_make(writer->pool, request, &section->results);
        LIST_ADD(writer->pool, section->drawings, drawing);
        put_drawing(writer, &drawing);
    }
    put_table(writer, "results.md", &section->results, GRID_MARKDOWN);
    put_table(writer, "results.tex", &section->results, GRID_LATEX);
    put_comparisons(writer, report_verdicts(writer->pool, report, section));
    FOR_EACH(comparison, section->requests.comparisons) {
        Problem problem;
        if (!comparison_check_quantity(comparison, &section->results, &problem)) {
            keep_first(writer, &problem);
        }
    }
    finish(writer, report, section);
}

bool folder_write_report(Pool *pool, const char *folder, Report *report, Problem *problem) {
    problem->status = STATUS_OK;
    FOR_EACH(section, report->sections) {
        const char *path = report->is_suite ? folder_path(pool, folder, section->name) : folder;
        write_section(&(Writer){pool, path, .problem = problem}, report, section);
    }
    if (report->is_suite) {
        Writer writer = {pool, folder, .problem = problem};
        put_comparisons(&writer, report_verdicts(pool, report, NULL));
        finish(&writer, report, NULL);
    }
    return problem->status == STATUS_OK;
}
