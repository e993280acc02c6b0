/* A report: all that a sweep has to show, with a section for each experiment. As a page it is one
 * HTML file, made from report.html, that needs no other file and runs no script. */
#pragma once

#include "plots/report/requests.h"

typedef struct {
    const char *name; /* In a suite, also that of the experiment's subfolder. */
    Results results;
    Requests requests;
    const char *failures;   /* Whole lines about the runs that failed. */
    const char *warnings;   /* Whole lines, from the first point of each curve that had any. */
    LIST(Drawing) drawings; /* One for each chart request, once folder.c has drawn them. */
} Section;

typedef struct {
    bool is_suite;           /* If not, there is exactly one section. */
    const char *title;       /* Of a suite; may be NULL. */
    const char *description; /* Of a suite; may be NULL. */
    const char *command;     /* Remakes the report. It is quoted for a shell. */
    LIST(Section) sections;
} Report;

/* Judges the comparisons of one section, or of all of them if `only` is NULL. */
Verdicts report_verdicts(Pool *pool, const Report *report, const Section *only);

/* Appends the page of one section, or that of the whole suite if `only` is NULL. */
void report_append_page(Buffer *out, const Report *report, const Section *only);
