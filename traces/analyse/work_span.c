/* Takes the two figures from the full analysis, so that charts and `explain` always agree. */
#include "traces/analyse/work_span.h"

#include "traces/analyse/analysis.h"
#include "traces/read/trace_line.h"

bool trace_work_and_span(const char *path, int64_t *work, int64_t *span, Problem *problem) {
    json_t *analysis = analyse_trace(path, problem);
    if (analysis == NULL) {
        return false;
    }
    const json_t *measured = json_object_get(analysis, "measured");
    const json_t *part = measured != NULL ? measured : analysis;
    *work = trace_count(part, "work_cycles");
    *span = trace_count(part, "span_cycles");
    const char *warning = json_string_value(json_object_get(analysis, "warning"));
    const bool whole = warning == NULL || problem_set(problem, STATUS_USAGE, "%s", warning);
    json_decref(analysis);
    return whole;
}
