/* Three quantities are worked out. Any other name is a path of one or two keys into the stats. */
#include "plots/data/quantity.h"

#include <math.h>
#include <string.h>

static double statistic(const json_t *stats, const char *name) {
    const size_t length = strcspn(name, ".");
    const json_t *value = json_object_getn(stats, name, length);
    if (name[length] == '.') {
        value = json_object_get(value, name + length + 1);
    }
    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

static double of_sample(const Sample *sample, uint32_t ces, const char *name) {
    if (strcmp(name, "speedup") == 0) {
        return sample->speedup;
    }
    if (strcmp(name, "efficiency") == 0) {
        return sample->speedup / ces;
    }
    if (strcmp(name, "measured_seconds") == 0) {
        /* Machines differ in the length of a cycle. */
        return statistic(sample->stats, "seconds") * statistic(sample->stats, "measured_cycles") /
               statistic(sample->stats, "cycles");
    }
    return statistic(sample->stats, name);
}

Spread quantity_at(const Point *point, const char *name) {
    const Spread none = {NAN, NAN, NAN};
    if (point == NULL || point->samples.count == 0) {
        return none;
    }
    Spread spread = {0, NAN, NAN};
    FOR_EACH(sample, point->samples) {
        const double value = of_sample(sample, point->ces, name);
        spread = (Spread){spread.mean + value, fmin(spread.least, value), fmax(spread.most, value)};
    }
    spread.mean /= (double)point->samples.count;
    return isfinite(spread.mean) ? spread : none;
}

bool quantity_is_in(const json_t *stats, const char *name) {
    return strcmp(name, "measured_seconds") == 0 || !isnan(statistic(stats, name));
}

Spread spread_scaled(Spread spread, double factor) {
    const double one_end = spread.least * factor;
    const double other_end = spread.most * factor;
    return (Spread){spread.mean * factor, fmin(one_end, other_end), fmax(one_end, other_end)};
}

/* Adds the object's keys, each after the prefix. */
static void add_names(Pool *pool, TextSet *names, const char *prefix, json_t *object,
                      bool numbers_only) {
    Buffer name = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        if (json_is_number(value) || !numbers_only) {
            buffer_clear(&name);
            buffer_format(&name, "%s%s", prefix, key);
            text_set_add(pool, names, buffer_text(&name));
        }
    }
    buffer_free(&name);
}

Texts quantity_figures(Pool *pool, const Results *results, const char *prefix) {
    TextSet names = {0};
    FOR_EACH(point, results->points) {
        add_names(pool, &names, prefix, json_object_get(point_stats(point), "figures"), false);
    }
    return names.texts;
}

bool quantity_refuse(const Results *results, const char *name, const char *figure_prefix,
                     Problem *problem) {
    Pool pool = {0};
    TextSet names = {0};
    FOR_EACH(point, results->points) {
        json_t *stats = point_stats(point);
        add_names(&pool, &names, figure_prefix, json_object_get(stats, "figures"), true);
        add_names(&pool, &names, "", stats, true);
        const char *key = NULL;
        json_t *group = NULL;
        json_object_foreach(stats, key, group) {
            if (json_is_object(group) && strcmp(key, "figures") != 0 &&
                strcmp(key, "machine") != 0) {
                add_names(&pool, &names, pool_format(&pool, "%s.", key), group, true);
            }
        }
    }
    problem_set(problem, STATUS_USAGE, "no run that ended well has a figure or statistic '%s'%s%s",
                name, names.texts.count > 0 ? "; there are: " : "",
                texts_join(&pool, names.texts, ", "));
    pool_free(&pool);
    return false;
}

bool quantity_needs_baseline(const char *name) {
    return strcmp(name, "speedup") == 0 || strcmp(name, "efficiency") == 0;
}
