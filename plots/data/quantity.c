#include "plots/data/quantity.h"

#include <math.h>
#include <string.h>

static double number_or_nan(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

static double statistic(const json_t *stats, const char *name) {
    const size_t length = strcspn(name, ".");
    const json_t *value = json_object_getn(stats, name, length);
    return number_or_nan(name[length] == '.' ? json_object_get(value, name + length + 1) : value);
}

/* A run is a point with one seed, or one of a point's samples. */
static double of_run(const json_t *run, uint32_t ces, const char *name) {
    const json_t *stats = json_object_get(run, "stats");
    if (strcmp(name, "speedup") == 0) {
        return number_or_nan(json_object_get(run, "speedup"));
    }
    if (strcmp(name, "efficiency") == 0) {
        return number_or_nan(json_object_get(run, "speedup")) / ces;
    }
    if (strcmp(name, "measured_seconds") == 0) {
        /* Machines differ in the length of a cycle. */
        return statistic(stats, "seconds") * statistic(stats, "measured_cycles") /
               statistic(stats, "cycles");
    }
    return statistic(stats, name);
}

Spread quantity_at(const Point *point, const char *name) {
    const Spread none = {NAN, NAN, NAN};
    if (point == NULL || point->status != 0) {
        return none;
    }
    const json_t *samples = json_object_get(point->object, "samples");
    const bool sampled = json_array_size(samples) > 0;
    const size_t count = sampled ? json_array_size(samples) : 1;
    Spread spread = {0, NAN, NAN};
    for (size_t i = 0; i < count; i++) {
        const double value =
            of_run(sampled ? json_array_get(samples, i) : point->object, point->ces, name);
        spread = (Spread){spread.mean + value, fmin(spread.least, value), fmax(spread.most, value)};
    }
    spread.mean /= (double)count;
    return isfinite(spread.mean) ? spread : none;
}

Spread spread_scaled(Spread spread, double factor) {
    const double one_end = spread.least * factor;
    const double other_end = spread.most * factor;
    return (Spread){spread.mean * factor, fmin(one_end, other_end), fmax(one_end, other_end)};
}

size_t quantity_seeds(const Results *results) {
    size_t most = 1;
    for (size_t i = 0; i < results->count; i++) {
        const size_t seeds = json_array_size(json_object_get(results->points[i].object, "samples"));
        most = seeds > most ? seeds : most;
    }
    return most;
}

static void gather_numbers(json_t *names, const char *group, const char *dot, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        if (json_is_number(value)) {
            Buffer name = {0};
            buffer_format(&name, "%s%s%s", group, dot, key);
            json_object_set(names, name.bytes, value);
            buffer_free(&name);
        }
    }
}

static void gather_names(json_t *names, const char *figure_prefix, json_t *stats) {
    gather_numbers(names, figure_prefix, "", json_object_get(stats, "figures"));
    gather_numbers(names, "", "", stats);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(stats, key, value) {
        if (strcmp(key, "figures") != 0 && strcmp(key, "machine") != 0) {
            gather_numbers(names, key, ".", value);
        }
    }
}

bool quantity_refuse(const Results *results, const char *name, const char *figure_prefix,
                     Problem *problem) {
    json_t *names = json_object();
    for (size_t i = 0; i < results->count; i++) {
        gather_names(names, figure_prefix,
                     results->points[i].status == 0 ? results->points[i].stats : NULL);
    }
    Buffer list = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(names, key, value) {
        buffer_format(&list, "%s%s", list.length > 0 ? ", " : "; there are: ", key);
    }
    problem_set(problem, STATUS_USAGE, "no run that ended well has a figure or statistic '%s'%s",
                name, buffer_text(&list));
    buffer_free(&list);
    json_decref(names);
    return false;
}

bool quantity_needs_baseline(const char *name) {
    return strcmp(name, "speedup") == 0 || strcmp(name, "efficiency") == 0;
}
