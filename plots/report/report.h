/* The report: one HTML page, made from report.html, that needs no other file and runs no script. */
#pragma once

#include "plots/charts/gallery.h"

typedef struct {
    const Results *results;
    const char *name;     /* In a suite, that of the experiment's sub-folder; otherwise NULL. */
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

void report_append(Buffer *out, const Report *report, const Gallery *gallery);

/* There is a gallery for each of the suite's reports. */
void report_append_suite(Buffer *out, const Suite *suite, const Gallery *galleries);
