/* The report: one HTML page, made from report.html, that needs no other file and runs no script. */
#pragma once

#include "plots/results.h"

typedef struct {
    const Results *results;
    const char *svg;      /* NULL when there is no chart. */
    const char *failures; /* Whole lines; "" when there are none. */
    const char *command;  /* Quoted for a shell. */
} Report;

void report_append(Buffer *out, const Report *report);
