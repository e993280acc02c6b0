/* Turns traces into results. Traces lie on one curve when they agree in program, arguments,
 * timing model and machine, apart from the number of CEs. */
#pragma once

#include "plots/results.h"

/* Every trace must be whole and of a run that ended well, and every curve needs a trace on 1 CE.
 * The caller frees `results` even on failure, which has STATUS_USAGE. */
bool results_from_traces(const char *const *paths, size_t count, Results *results,
                         Problem *problem);
