/* The order of the members is part of the format: merged shards equal a sweep byte for byte. */
#include "plots/data/results_file.h"

#include <math.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "support/json_file.h"
#include "support/memory.h"
#include "support/words.h"
#include "traces/read/reader.h"

enum {
    RESULTS_VERSION = 1,
    RESULTS_MAX_CES = 65536,
};

static const char format_name[] = "paisim-results";

const char *json_text_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static const char *string_or(const json_t *value, const char *otherwise) {
    return json_is_string(value) ? json_string_value(value) : otherwise;
}

/* ---- Reading ---- */

const char *condition_setting(const json_t *condition, const char *key) {
    const json_t *assignments = json_object_get(condition, "set");
    const size_t length = strcspn(key, "=");
    const char *value = NULL;
    for (size_t i = 0; i < json_array_size(assignments); i++) {
        const char *assignment = string_or(json_array_get(assignments, i), "");
        if (strncmp(assignment, key, length) == 0 && assignment[length] == '=') {
            value = assignment + length + 1;
        }
    }
    return value;
}

bool conditions_set(const json_t *header, const char *key) {
    const json_t *conditions = json_object_get(header, "conditions");
    for (size_t i = 0; i < json_array_size(conditions); i++) {
        if (condition_setting(json_array_get(conditions, i), key) != NULL) {
            return true;
        }
    }
    return false;
}

Results results_from_header(Pool *pool, json_t *header) {
    json_t *machine = json_object_get(header, "machine");
    const int baseline =
        choices_find(BASELINE_NAMES, string_or(json_object_get(header, "baseline"), ""));
    Results results = {
        .header = header,
        .title = json_text_at(header, "title"),
        .description = json_text_at(header, "description"),
        .model = trace_count(header, "model"),
        .baseline = baseline >= 0 ? (Baseline)baseline : BASELINE_ONE_CE,
        .wall_clock = strcmp(string_or(json_object_get(header, "timing"), ""), "wall") == 0,
        .machines = machine != NULL ? pool_json(pool, json_pack("[O]", machine))
                                    : json_object_get(header, "machines"),
    };
    size_t i = 0;
    json_t *item = NULL;
    json_array_foreach(json_object_get(header, "seeds"), i, item) {
        LIST_ADD(pool, results.seeds, json_integer_value(item));
    }
    Buffer caption = {0};
    buffer_append_text(&caption, string_or(json_object_get(machine, "name"), "several machines"));
    json_array_foreach(json_object_get(header, "set"), i, item) {
        const char *assignment = string_or(item, "?");
        if (!conditions_set(header, assignment)) {
            buffer_format(&caption, ", %s", assignment);
        }
    }
    buffer_append_text(&caption, results.wall_clock ? ", by the host's wall clock" : "");
    results.caption = pool_text(pool, &caption);
    return results;
}

bool point_names_from_json(Pool *pool, json_t *object, Point *point, Problem *problem) {
    static const char *const keys[] = {"program", "machine", "condition"};
    const char *names[] = {NULL, NULL, NULL};
    *point = (Point){.file = json_text_at(object, "file"), .error = ""};
    json_error_t error;
    if (json_unpack_ex(object, &error, 0, "{ss ss s?s s?s s?s s?F}", "curve", &point->curve,
                       keys[0], &names[0], "error", &point->error, keys[1], &names[1], keys[2],
                       &names[2], "measured_seconds", &point->measured_seconds) != 0) {
        return problem_set(problem, STATUS_USAGE, "%s", error.text);
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (names[i] != NULL) {
            LIST_ADD(pool, point->coordinates, coordinate_from_text(keys[i], names[i]));
        }
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(json_object_get(object, "settings"), key, value) {
        LIST_ADD(pool, point->coordinates, coordinate_from_json(key, value));
    }
    const int64_t ces = trace_count(object, "ces");
    point_set_ces(pool, point, (uint32_t)ces);
    return (ces >= 1 && ces <= RESULTS_MAX_CES) ||
           problem_set(problem, STATUS_USAGE, "\"ces\" must be a number of CEs");
}

static Sample sample_from_json(const json_t *object) {
    const json_t *speedup = json_object_get(object, "speedup");
    return (Sample){
        .seed = trace_count(object, "seed"),
        .speedup = json_is_number(speedup) ? json_number_value(speedup) : (double)NAN,
        .stats = json_object_get(object, "stats"),
    };
}

/* A point with one seed has no "samples": it has a sample's members itself. */
static bool read_samples(Pool *pool, json_t *object, Point *point, Problem *problem) {
    const json_t *samples = json_object_get(object, "samples");
    Sample own = sample_from_json(object);
    const int64_t cycles = trace_count(samples != NULL ? object : own.stats, "measured_cycles");
    const int64_t baseline_cycles = trace_count(object, "baseline_cycles");
    if (baseline_cycles > 0 && cycles > 0) {
        point->baseline_cycles = baseline_cycles;
        own.speedup = (double)baseline_cycles / (double)cycles;
    }
    for (size_t i = 0; i < json_array_size(samples); i++) {
        LIST_ADD(pool, point->samples, sample_from_json(json_array_get(samples, i)));
    }
    if (point->samples.count == 0) {
        LIST_ADD(pool, point->samples, own);
    }
    return (cycles >= 0 && trace_count(own.stats, "cycles") >= 0) ||
           problem_set(problem, STATUS_USAGE,
                       "\"stats\" must have whole \"cycles\" and \"measured_cycles\"");
}

bool results_add_json(Pool *pool, Results *results, json_t *object, Problem *problem) {
    Point point;
    json_error_t error;
    if (!point_names_from_json(pool, object, &point, problem)) {
        return false;
    }
    if (json_unpack_ex(object, &error, 0, "{s?F}", "speedup", &(double){0}) != 0) {
        return problem_set(problem, STATUS_USAGE, "%s", error.text);
    }
    const int64_t status = trace_count(object, "status");
    if (status < 0 || status > UINT8_MAX) {
        return problem_set(problem, STATUS_USAGE, "\"status\" must be an exit code");
    }
    point.status = (int)status;
    point.diagnosis = json_object_get(object, "diagnosis");
    const bool valid = status != 0 || read_samples(pool, object, &point, problem);
    LIST_ADD(pool, results->points, point);
    return valid;
}

bool results_read(Pool *pool, const char *path, Results *results, Problem *problem) {
    JsonFile file;
    if (!json_file_read(path, &file, problem)) {
        return false;
    }
    json_t *root = pool_json(pool, json_incref(file.root));
    json_file_free(&file);
    const json_t *points = json_object_get(root, "points");
    if (strcmp(string_or(json_object_get(root, "format"), ""), format_name) != 0 ||
        !json_is_array(points)) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: not the results of a sweep: they have \"format\": \"%s\" and a "
                           "list of \"points\"",
                           path, format_name);
    }
    const int64_t version = trace_count(root, "version");
    if (version < 1 || version > RESULTS_VERSION) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: this paisim reads results up to \"version\" %d; use a newer one",
                           path, RESULTS_VERSION);
    }
    *results = results_from_header(pool, root);
    for (size_t i = 0; i < json_array_size(points); i++) {
        Problem cause;
        if (!results_add_json(pool, results, json_array_get(points, i), &cause)) {
            return problem_set(problem, cause.status, "%s: point %zu: %s", path, i + 1, cause.text);
        }
    }
    return true;
}

/* ---- Writing ---- */

json_t *point_names_to_json(const Point *point) {
    json_t *names = json_pack("{ss sn ss*}", "curve", point->curve, "program", "file", point->file);
    json_t *settings = json_object();
    FOR_EACH(coordinate, point->coordinates) {
        if (coordinate->text != NULL) {
            json_object_set_new(coordinate_is_name(coordinate->key) ? names : settings,
                                coordinate->key, json_string(coordinate->text));
        }
    }
    json_object_update_new(names, json_pack("{so si}", "settings", settings, "ces", point->ces));
    return names;
}

/* Here and below, json_real gives NULL for NaN, and "so*" then leaves the member out. */
static json_t *samples_to_json(const Point *point) {
    json_t *samples = json_array();
    FOR_EACH(sample, point->samples) {
        json_array_append_new(
            samples,
            json_pack("{sI sI so* sO*}", "seed", (json_int_t)sample->seed, "measured_cycles",
                      (json_int_t)trace_count(sample->stats, "measured_cycles"), "speedup",
                      json_real(sample->speedup), "stats", sample->stats));
    }
    return samples;
}

static json_t *measurements_to_json(const Point *point) {
    if (point->status != 0) {
        return json_pack("{si ss}", "status", point->status, "error", point->error);
    }
    const double speedup = quantity_at(point, "speedup").mean;
    json_t *object = json_pack("{si sO* sf}", "status", 0, "stats", point_stats(point),
                               "measured_seconds", point->measured_seconds);
    if (point->samples.count > 1) {
        const json_int_t cycles = llround(quantity_at(point, "measured_cycles").mean);
        json_object_update_new(object,
                               json_pack("{so sI so*}", "samples", samples_to_json(point),
                                         "measured_cycles", cycles, "speedup", json_real(speedup)));
    }
    if (point->baseline_cycles > 0) {
        json_object_update_new(object, json_pack("{sI so* so*}", "baseline_cycles",
                                                 (json_int_t)point->baseline_cycles, "speedup",
                                                 json_real(speedup), "efficiency",
                                                 json_real(speedup / point->ces)));
    }
    if (point->diagnosis != NULL) {
        json_object_set(object, "diagnosis", point->diagnosis);
    }
    return object;
}

void results_append_json(Buffer *out, const Results *results) {
    json_t *points = json_array();
    FOR_EACH(point, results->points) {
        json_t *object = point_names_to_json(point);
        json_object_update_new(object, measurements_to_json(point));
        json_array_append_new(points, object);
    }
    json_t *document = json_pack("{ss si}", "format", format_name, "version", RESULTS_VERSION);
    json_object_update(document, results->header);
    json_object_set_new(document, "points", points);
    json_file_format(document, out);
    json_decref(document);
}
