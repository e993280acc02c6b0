#include "plots/data/results.h"

#include <stdlib.h>
#include <string.h>

#include "support/json_file.h"
#include "support/memory.h"
#include "traces/read/reader.h"

static const char format_name[] = "paisim-results";

/* File names that are not UTF-8 can give two curves the same name. */
bool point_continues_curve(const Point *previous, const Point *point) {
    return strcmp(previous->curve, point->curve) == 0 && previous->ces < point->ces;
}

Results results_create(json_t *about) {
    json_t *members = json_pack("{ss si}", "format", format_name, "version", RESULTS_VERSION);
    json_object_update(members, about);
    json_decref(about);
    return (Results){.about = members};
}

void results_free(Results *results) {
    for (size_t i = 0; i < results->count; i++) {
        json_decref(results->points[i].object);
    }
    free(results->points);
    json_decref(results->about);
    *results = (Results){0};
}

static bool view_point(json_t *object, Point *point, Problem *problem) {
    *point = (Point){.object = object, .error = ""};
    json_error_t error;
    if (json_unpack_ex(object, &error, 0, "{ss ss s?s s?o s?o s?s s?s s?o s?F s?F}", "curve",
                       &point->curve, "program", &point->program, "error", &point->error,
                       "settings", &point->settings, "stats", &point->stats, "machine",
                       &point->machine, "condition", &point->condition, "samples", &point->samples,
                       "measured_seconds", &point->measured_seconds, "speedup",
                       &point->speedup) != 0) {
        return problem_set(problem, STATUS_USAGE, "%s", error.text);
    }
    const int64_t ces = trace_count(object, "ces");
    const int64_t status = trace_count(object, "status");
    if (ces < 1 || ces > RESULTS_MAX_CES) {
        return problem_set(problem, STATUS_USAGE, "\"ces\" must be a number of CEs");
    }
    if (status < 0 || status > UINT8_MAX) {
        return problem_set(problem, STATUS_USAGE, "\"status\" must be an exit code");
    }
    point->ces = (uint32_t)ces;
    point->status = (int)status;
    point->cycles = trace_count(point->stats, "cycles");
    point->measured_cycles =
        trace_count(point->samples != NULL ? object : point->stats, "measured_cycles");
    if (status != 0 || point->samples == NULL || point->speedup < 0) {
        point->speedup = 0;
    }
    if (status == 0 && (point->cycles < 0 || point->measured_cycles < 0)) {
        return problem_set(problem, STATUS_USAGE,
                           "\"stats\" must have whole \"cycles\" and \"measured_cycles\"");
    }
    return true;
}

bool results_add(Results *results, json_t *object, int64_t baseline_cycles, Problem *problem) {
    Point point;
    if (!view_point(object, &point, problem)) {
        json_decref(object);
        return false;
    }
    if (point.status == 0 && baseline_cycles > 0 && point.measured_cycles > 0) {
        if (point.samples == NULL || point.speedup == 0) {
            point.speedup = (double)baseline_cycles / (double)point.measured_cycles;
        }
        json_object_set_new(object, "baseline_cycles", json_integer(baseline_cycles));
        json_object_set_new(object, "speedup", json_real(point.speedup));
        json_object_set_new(object, "efficiency", json_real(point.speedup / point.ces));
    }
    /* The room doubles whenever the count reaches a power of two. */
    if ((results->count & (results->count - 1)) == 0) {
        results->points = must_resize(results->points, 2 * results->count + 1, sizeof(Point));
    }
    results->points[results->count++] = point;
    return true;
}

void results_append_caption(Buffer *out, const Results *results) {
    const json_t *machine = json_object_get(results->about, "machine");
    const char *name = json_string_value(json_object_get(machine, "name"));
    buffer_append_text(out, name != NULL ? name : "several machines");

    const json_t *overrides = json_object_get(results->about, "set");
    for (size_t i = 0; i < json_array_size(overrides); i++) {
        const char *assignment = json_string_value(json_array_get(overrides, i));
        buffer_format(out, ", %s", assignment != NULL ? assignment : "?");
    }
    const char *timing = json_string_value(json_object_get(results->about, "timing"));
    if (timing != NULL && strcmp(timing, "wall") == 0) {
        buffer_append_text(out, ", by the host's wall clock");
    }
}

void results_append_json(Buffer *out, const Results *results) {
    json_t *points = json_array();
    for (size_t i = 0; i < results->count; i++) {
        json_array_append(points, results->points[i].object);
    }
    json_t *document = json_copy(results->about);
    json_object_set_new(document, "points", points);
    json_file_format(document, out);
    json_decref(document);
}

static bool read_document(const char *path, Results *results, Problem *problem) {
    const char *format = json_string_value(json_object_get(results->about, "format"));
    const json_t *points = json_object_get(results->about, "points");
    if (format == NULL || strcmp(format, format_name) != 0 || !json_is_array(points)) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: not the results of a sweep: they have \"format\": \"%s\" and a "
                           "list of \"points\"",
                           path, format_name);
    }
    const int64_t version = trace_count(results->about, "version");
    if (version < 1 || version > RESULTS_VERSION) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: this paisim reads results up to \"version\" %d; use a newer one",
                           path, RESULTS_VERSION);
    }
    for (size_t i = 0; i < json_array_size(points); i++) {
        json_t *object = json_array_get(points, i);
        Problem cause;
        if (!results_add(results, json_incref(object), trace_count(object, "baseline_cycles"),
                         &cause)) {
            return problem_set(problem, cause.status, "%s: point %zu: %s", path, i + 1, cause.text);
        }
    }
    json_object_del(results->about, "points");
    return true;
}

bool results_read(const char *path, Results *results, Problem *problem) {
    *results = (Results){0};
    JsonFile file;
    if (!json_file_read(path, &file, problem)) {
        return false;
    }
    results->about = json_incref(file.root);
    json_file_free(&file);
    return read_document(path, results, problem);
}
