/* The folder that a sweep fills. The data never wait for gnuplot, a chart from an earlier sweep is
 * never left beside newer data, and every byte follows from the arguments alone.
 *
 * Of Results.about this reads "title", "description", "charts", "comparisons", "baseline", "model",
 * and "machine" (an object) or "machines" (an array of them). */
#pragma once

#include "plots/report/report.h"
#include "support/json_file.h"

typedef enum {
    FOLDER_JSON,
    FOLDER_CSV,
    FOLDER_CHART, /* Exists only if the experiment has a chart called "speedup", as by default. */
    FOLDER_REPORT,
    FOLDER_FILE_COUNT,
} FolderFile;

/* The caller frees the path. */
char *folder_path(const char *folder, FolderFile file);

/* Checks the "charts" and "comparisons" of an experiment file, which may have neither, before
 * anything runs. `planned` is an array with an object for each point, which has the members that
 * name it in results.json: "program", "ces", and any of "settings", "machine" and "condition".
 * A failure has STATUS_USAGE, and gives json_file_line(file, member->object, member->key). */
bool folder_check_requests(json_t *experiment, json_t *planned, JsonKeyLine *member,
                           Problem *problem);

/* Makes the folder, and finds out before long work whether its files can be written. */
bool folder_prepare(const char *folder, Problem *problem);

/* Writes results.json and results.csv, and needs no gnuplot. */
bool folder_write_data(const char *folder, const Results *results, Problem *problem);

/* Writes all the rest: charts, tables, comparisons, and the page, with or without its charts. */
bool folder_write_report(const char *folder, Report report, Problem *problem);

/* Does folder_write_report in folder/NAME for each of the suite's reports, and then writes the
 * suite's own page and comparisons. The caller has done folder_write_data for each. */
bool folder_write_suite(const char *folder, const Suite *suite, Problem *problem);
