/* The folder that a sweep fills, with a subfolder for each experiment of a suite. The data never
 * wait for gnuplot, a chart from an earlier sweep is never left beside newer data, and every byte
 * follows from the report alone. */
#pragma once

#include "plots/report/report.h"

/* The path of a file in a folder. */
const char *folder_path(Pool *pool, const char *folder, const char *name);

/* Makes the folders, and finds out before long work whether their files can be written. */
bool folder_prepare(Pool *pool, const char *folder, const Report *report, Problem *problem);

/* Writes results.json and results.csv, and needs no gnuplot. */
bool folder_write_data(Pool *pool, const char *folder, const Report *report, Problem *problem);

/* Draws the charts, and writes them, the tables and the pages. After a failure it still writes all
 * that it can, and the problem is the first that it met. */
bool folder_write_report(Pool *pool, const char *folder, Report *report, Problem *problem);
