/* The folder that a sweep fills. The data never wait for gnuplot, and a chart from an earlier
 * sweep is never left beside newer data. */
#pragma once

#include "plots/report.h"

typedef enum {
    FOLDER_JSON,
    FOLDER_CSV,
    FOLDER_CHART,
    FOLDER_REPORT,
    FOLDER_FILE_COUNT,
} FolderFile;

/* The caller frees the path. */
char *folder_path(const char *folder, FolderFile file);

/* Makes the folder, and finds out before long work whether its files can be written. */
bool folder_prepare(const char *folder, Problem *problem);

bool folder_write_data(const char *folder, const Results *results, Problem *problem);

/* Draws the chart, and writes the report with or without it. Ignores report.svg. */
bool folder_write_report(const char *folder, Report report, Problem *problem);
