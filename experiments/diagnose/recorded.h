/* Diagnosing the run that a trace recorded. */
#pragma once

#include "experiments/diagnose/reruns.h"

/* What a diagnosis has besides what it adds to the analysis. The caller owns both. */
typedef struct {
    json_t *lines; /* As profile_lines gives them, or NULL if nothing was rerun. */
    json_t *files; /* From the name of each source file that is known to its text. */
} RecordedSources;

/* Adds to the analysis of the trace at `path` the diagnosis, or else a note of why there is none.
 * `sources` may be NULL. */
void diagnose_trace(const char *path, json_t *analysis, Progress *progress,
                    RecordedSources *sources);

/* Says in an analysis that nothing was rerun, "because `reason`". */
void note_no_rerun(json_t *analysis, const char *reason);
