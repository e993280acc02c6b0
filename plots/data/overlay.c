/* Works out the setup of each curve from its sweep's header, and compares the setups. */
#include "plots/data/overlay.h"

#include <string.h>

#include "plots/data/results_file.h"
#include "plots/data/setup.h"
#include "support/texts.h"

typedef struct {
    const Layer *layer;
    LIST(Point) points;
    json_t *setup;
    const char *program;
    const char *name;
} Curve;

typedef struct {
    Pool *pool;
    LIST(Curve) curves;
    Setups setups;
    bool one_program;
} Overlay;

static const char *coordinate_at(Pool *pool, const Point *point, const char *key) {
    return coordinate_text(pool, coordinate_of(&point->coordinates, key));
}

/* The item of the array that has this "name", or else the first. */
static json_t *item_named(const json_t *array, const char *name) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (strcmp(setup_value(json_array_get(array, i), "name"), name) == 0) {
            return json_array_get(array, i);
        }
    }
    return json_array_get(array, 0);
}

static void put(json_t *setup, const char *key, const char *value) {
    json_object_set_new(setup, key, json_string(value));
}

static const char *joined_arguments(Pool *pool, const json_t *arguments) {
    Texts texts = {0};
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        const Coordinate argument = coordinate_from_json("", json_array_get(arguments, i));
        LIST_ADD(pool, texts, coordinate_text(pool, &argument));
    }
    return texts_join(pool, texts, " ");
}

static json_t *setup_at(Pool *pool, const Results *results, const Point *point) {
    const json_t *header = results->header;
    json_t *machine = item_named(results->machines, coordinate_at(pool, point, "machine"));
    json_t *setup = setup_make(pool, machine, results->model, results->wall_clock);
    put(setup, "baseline", setup_value(header, "baseline"));
    put(setup, "seeds", pool_format(pool, "%zu", results_seed_count(results)));
    put(setup, "arguments", joined_arguments(pool, json_object_get(header, "arguments")));
    const json_t *condition =
        item_named(json_object_get(header, "conditions"), coordinate_at(pool, point, "condition"));
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(setup, key, value) {
        if (condition_setting(condition, key) != NULL) {
            json_string_set(value, condition_setting(condition, key));
        }
    }
    FOR_EACH(coordinate, point->coordinates) {
        if (!coordinate_is_name(coordinate->key) && strcmp(coordinate->key, "ces") != 0) {
            put(setup, coordinate->key, coordinate_text(pool, coordinate));
        }
    }
    return setup;
}

static void add_curves(Overlay *overlay, const Layer *layer) {
    Pool *pool = overlay->pool;
    const Results *results = &layer->results;
    FOR_EACH(point, results->points) {
        if (point == results->points.items || !point_continues_curve(point - 1, point)) {
            const Curve curve = {layer, .setup = setup_at(pool, results, point),
                                 .program = coordinate_at(pool, point, "program")};
            LIST_ADD(pool, overlay->curves, curve);
            LIST_ADD(pool, overlay->setups, curve.setup);
            overlay->one_program &= strcmp(curve.program, overlay->curves.items[0].program) == 0;
        }
        Curve *last = &overlay->curves.items[overlay->curves.count - 1];
        LIST_ADD(pool, last->points, *point);
    }
}

/* A condition's name stands for the keys that the sweep's conditions set. */
static const char *differences(const Overlay *overlay, const Curve *curve) {
    Pool *pool = overlay->pool;
    const Point *point = &curve->points.items[0];
    Texts parts = {0};
    if (!overlay->one_program) {
        LIST_ADD(pool, parts, curve->program);
    }
    if (!setups_agree(overlay->setups, "name")) {
        LIST_ADD(pool, parts, setup_value(curve->setup, "name"));
    }
    if (coordinate_of(&point->coordinates, "condition") != NULL) {
        LIST_ADD(pool, parts, coordinate_at(pool, point, "condition"));
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(curve->setup, key, value) {
        if (json_string_length(value) > 0 && setup_stands_out(overlay->setups, curve->setup, key) &&
            !conditions_set(curve->layer->results.header, key)) {
            LIST_ADD(pool, parts, pool_format(pool, "%s=%s", key, json_string_value(value)));
        }
    }
    return texts_join(pool, parts, ", ");
}

static const char *full_name(const Overlay *overlay, const Curve *curve) {
    bool ambiguous = curve->name[0] == '\0';
    FOR_EACH(other, overlay->curves) {
        ambiguous |= other->layer != curve->layer && strcmp(other->name, curve->name) == 0;
    }
    return ambiguous ? pool_format(overlay->pool, "%s%s%s", curve->name,
                                   curve->name[0] != '\0' ? ", " : "", curve->layer->folder)
                     : curve->name;
}

/* Results without points, whose caption holds for every curve. */
static Results common_results(const Overlay *overlay, const Results *first) {
    Pool *pool = overlay->pool;
    json_t *header = pool_json(pool, json_pack("{s[]}", "set"));
    if (setups_agree(overlay->setups, "name")) {
        json_object_set(header, "machine", json_array_get(first->machines, 0));
    }
    if (setups_agree(overlay->setups, "timing")) {
        json_object_set(header, "timing", json_object_get(first->header, "timing"));
    }
    size_t i = 0;
    json_t *assignment = NULL;
    json_array_foreach(json_object_get(first->header, "set"), i, assignment) {
        const char *text = json_is_string(assignment) ? json_string_value(assignment) : "";
        const char *key = pool_format(pool, "%.*s", (int)strcspn(text, "="), text);
        if (setups_agree(overlay->setups, key) && !conditions_set(first->header, key)) {
            json_array_append(json_object_get(header, "set"), assignment);
        }
    }
    Results results = results_from_header(pool, header);
    if (overlay->one_program && overlay->curves.count > 0) {
        results.caption =
            pool_format(pool, "%s, %s", results.caption, overlay->curves.items[0].program);
    }
    return results;
}

Results results_overlay(Pool *pool, const Layer *layers, size_t count) {
    Overlay overlay = {pool, .one_program = true};
    for (size_t i = 0; i < count; i++) {
        add_curves(&overlay, &layers[i]);
    }
    FOR_EACH(curve, overlay.curves) {
        curve->name = differences(&overlay, curve);
    }
    Results results = common_results(&overlay, &layers[0].results);
    FOR_EACH(curve, overlay.curves) {
        const char *name = full_name(&overlay, curve);
        FOR_EACH(point, curve->points) {
            point->curve = name;
            LIST_ADD(pool, results.points, *point);
        }
    }
    return results;
}
