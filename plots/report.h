/* The report: one HTML page, made from report.html, that needs no other file and runs no script. */
#pragma once

#include "plots/results.h"

typedef struct {
    const Results *results;
    const char *name;     /* In a suite, that of the experiment's sub-folder. */
    const char *svg;      /* NULL when there is no chart. */
    const char *failures; /* Whole lines; "" when there are none. */
    const char *command;  /* Quoted for a shell. */
} Report;

typedef struct {
    const char *title;       /* May be NULL. */
    const char *description; /* May be NULL. */
    const char *command;
    const Report *reports;
    size_t count;
} Suite;

void report_append(Buffer *out, const Report *report);
