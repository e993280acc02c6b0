/* Works out the setup of each curve from its sweep's header, and compares the setups. What
 * differs is a trait. A trait goes in the legend, or in a heading if it never varies in a panel. */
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
    json_t *traits;      /* From each key that sets it apart to the words for that. */
    const char *group;   /* Its value for the grouping's key, or "". */
    const char *name;    /* The traits that the legend gives. */
    const char *heading; /* The others. */
} Curve;

typedef struct {
    Pool *pool;
    Grouping grouping;
    LIST(Curve) curves;
    json_t *setups;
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
            json_array_append(overlay->setups, curve.setup);
            overlay->one_program &= strcmp(curve.program, overlay->curves.items[0].program) == 0;
        }
        Curve *last = &overlay->curves.items[overlay->curves.count - 1];
        LIST_ADD(pool, last->points, *point);
    }
}

/* A condition's name stands for the keys that the sweep's conditions set. */
static json_t *find_traits(const Overlay *overlay, const Curve *curve) {
    Pool *pool = overlay->pool;
    const Point *point = &curve->points.items[0];
    json_t *traits = pool_json(pool, json_object());
    if (!overlay->one_program) {
        put(traits, "program", curve->program);
    }
    if (!setups_agree(overlay->setups, "name")) {
        put(traits, "machine", setup_value(curve->setup, "name"));
    }
    if (coordinate_of(&point->coordinates, "condition") != NULL) {
        put(traits, "condition", coordinate_at(pool, point, "condition"));
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(curve->setup, key, value) {
        if (json_string_length(value) > 0 && setup_stands_out(overlay->setups, curve->setup, key) &&
            !conditions_set(curve->layer->results.header, key)) {
            put(traits, key, pool_format(pool, "%s=%s", key, json_string_value(value)));
        }
    }
    return traits;
}

/* "" if the curve has no value for the key. */
static const char *value_for(Pool *pool, const Curve *curve, const char *key) {
    if (strcmp(key, "folder") == 0) {
        return curve->layer->folder;
    }
    if (strcmp(key, "machine") == 0) {
        return setup_value(curve->setup, "name");
    }
    return coordinate_is_name(key) ? coordinate_at(pool, &curve->points.items[0], key)
                                   : setup_value(curve->setup, key);
}

static bool same_group(const Curve *a, const Curve *b) {
    return strcmp(a->group, b->group) == 0;
}

/* Whether a curve's place already tells this trait. */
static bool goes_with_group(const Overlay *overlay, const char *key) {
    const Grouping grouping = overlay->grouping;
    if (!grouping.panels) {
        return grouping.key != NULL && strcmp(grouping.key, key) == 0;
    }
    FOR_EACH(a, overlay->curves) {
        FOR_EACH(b, overlay->curves) {
            if (same_group(a, b) &&
                strcmp(setup_value(a->traits, key), setup_value(b->traits, key)) != 0) {
                return false;
            }
        }
    }
    return true;
}

/* The curve's traits that go with its group, or those that do not. */
static const char *list_traits(const Overlay *overlay, const Curve *curve, bool of_group) {
    Texts words = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(curve->traits, key, value) {
        if (goes_with_group(overlay, key) == of_group) {
            LIST_ADD(overlay->pool, words, json_string_value(value));
        }
    }
    return texts_join(overlay->pool, words, ", ");
}

static const char *followed_by(Pool *pool, const char *first, const char *second) {
    return pool_format(pool, "%s%s%s", first, first[0] != '\0' ? ", " : "", second);
}

static const char *legend_name(const Overlay *overlay, const Curve *curve) {
    bool ambiguous = false;
    FOR_EACH(other, overlay->curves) {
        ambiguous |= other->layer != curve->layer && same_group(other, curve) &&
                     (curve->name[0] == '\0' || strcmp(other->name, curve->name) == 0);
    }
    if (ambiguous) {
        return followed_by(overlay->pool, curve->name, curve->layer->folder);
    }
    if (curve->name[0] != '\0') {
        return curve->name;
    }
    return overlay->one_program ? curve->program : setup_value(curve->setup, "timing");
}

static const char *panel_name(const Overlay *overlay, const Curve *curve) {
    const char *key = overlay->grouping.key;
    const char *name = curve->heading;
    bool ambiguous = name[0] == '\0';
    FOR_EACH(other, overlay->curves) {
        ambiguous |= !same_group(other, curve) && strcmp(curve->heading, other->heading) == 0;
    }
    if (!ambiguous) {
        return name;
    }
    const bool is_name = coordinate_is_name(key) || strcmp(key, "folder") == 0;
    return followed_by(overlay->pool, name,
                       is_name ? curve->group
                               : pool_format(overlay->pool, "%s=%s", key, curve->group));
}

/* Sweeps differ in their coordinates, so each point gets new ones: the curve's name, and its place
 * on the horizontal axis. */
static void add_points(const Overlay *overlay, const Curve *curve, Results *results) {
    Pool *pool = overlay->pool;
    const Grouping grouping = overlay->grouping;
    const char *x = grouping.panels ? NULL : grouping.key;
    const char *name_key = x != NULL && strcmp(x, "program") == 0 ? "condition" : "program";
    const char *name = legend_name(overlay, curve);
    const char *panel = grouping.panels ? panel_name(overlay, curve) : NULL;
    FOR_EACH(point, curve->points) {
        point->curve = name;
        point->panel = panel;
        point->coordinates = (Coordinates){0};
        LIST_ADD(pool, point->coordinates, coordinate_from_text(name_key, name));
        if (x != NULL) {
            LIST_ADD(pool, point->coordinates, coordinate_from_text(x, curve->group));
        }
        point_set_ces(pool, point, point->ces);
        LIST_ADD(pool, results->points, *point);
    }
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

bool results_overlay(Pool *pool, Layers layers, Grouping grouping, Results *results,
                     Problem *problem) {
    Overlay overlay = {pool, grouping, .setups = pool_json(pool, json_array()),
                       .one_program = true};
    FOR_EACH(layer, layers) {
        add_curves(&overlay, layer);
    }
    FOR_EACH(curve, overlay.curves) {
        curve->traits = find_traits(&overlay, curve);
        curve->group = grouping.key != NULL ? value_for(pool, curve, grouping.key) : "";
        if (grouping.key != NULL && curve->group[0] == '\0') {
            return problem_set(problem, STATUS_USAGE,
                               "%s has no '%s' to go by; choose folder, program, machine, or a "
                               "condition or key that every sweep has",
                               curve->layer->folder, grouping.key);
        }
    }
    FOR_EACH(curve, overlay.curves) {
        curve->name = list_traits(&overlay, curve, false);
        curve->heading = list_traits(&overlay, curve, true);
    }
    *results = common_results(&overlay, &layers.items[0].results);
    FOR_EACH(curve, overlay.curves) {
        add_points(&overlay, curve, results);
    }
    return true;
}
