#include "plots/folder.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plots/chart.h"
#include "plots/table.h"
#include "support/output_file.h"

static const char *const file_names[FOLDER_FILE_COUNT] = {
    [FOLDER_JSON] = "results.json",
    [FOLDER_CSV] = "results.csv",
    [FOLDER_CHART] = "speedup.svg",
    [FOLDER_REPORT] = "report.html",
};

char *folder_path(const char *folder, FolderFile file) {
    const size_t length = strlen(folder);
    const bool has_slash = length > 0 && folder[length - 1] == '/';
    Buffer path = {0};
    buffer_format(&path, "%s%s%s", folder, has_slash ? "" : "/", file_names[file]);
    return path.bytes;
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

static bool write_file(const char *folder, FolderFile file, const Buffer *contents,
                       Problem *problem) {
    char *path = folder_path(folder, file);
    const bool written = output_file_write(path, buffer_text(contents), contents->length, problem);
    free(path);
    return written;
}

bool folder_write_data(const char *folder, const Results *results, Problem *problem) {
    Buffer json = {0};
    Buffer csv = {0};
    results_append_json(&json, results);
    table_append_csv(&csv, results);
    const bool written = write_file(folder, FOLDER_JSON, &json, problem) &&
                         write_file(folder, FOLDER_CSV, &csv, problem);
    buffer_free(&json);
    buffer_free(&csv);
    return written;
}

bool folder_write_report(const char *folder, Report report, Problem *problem) {
    const Chart chart = {.kind = chart_kind_named("speedup", problem), .format = PICTURE_SVG};
    Buffer svg = {0};
    const bool charted = chart_draw(&svg, &chart, report.results, problem) &&
                         write_file(folder, FOLDER_CHART, &svg, problem);
    if (!charted) {
        char *stale_chart = folder_path(folder, FOLDER_CHART);
        unlink(stale_chart);
        free(stale_chart);
    }
    report.svg = charted ? buffer_text(&svg) : NULL;
    Buffer page = {0};
    report_append(&page, &report);
    const bool written = write_file(folder, FOLDER_REPORT, &page, problem);
    buffer_free(&svg);
    buffer_free(&page);
    return charted && written;
}
