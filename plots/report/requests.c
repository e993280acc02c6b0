#include "plots/report/requests.h"

#include <string.h>
#include <strings.h>

#include "plots/charts/gallery.h"
#include "plots/data/quantity.h"
#include "plots/data/selector.h"
#include "support/escape.h"
#include "support/nearest.h"

typedef struct {
    json_t *experiment;
    json_t *planned;
    JsonKeyLine *member;
    Problem *problem;
} Check;

typedef enum {
    SHAPE_TEXT,
    SHAPE_NUMBER,
    SHAPE_SELECTOR,
    SHAPE_PUBLISHED,
} Shape;

typedef struct {
    const char *key;
    Shape shape;
    bool required;
} Member;

static const Member chart_members[] = {
    {"kind", SHAPE_TEXT, true},       {"name", SHAPE_TEXT, false},
    {"of", SHAPE_TEXT, false},        {"x", SHAPE_TEXT, false},
    {"where", SHAPE_SELECTOR, false}, {"relative_to", SHAPE_SELECTOR, false},
    {"title", SHAPE_TEXT, false},     {"x_label", SHAPE_TEXT, false},
    {"y_label", SHAPE_TEXT, false},   {0},
};

static const Member comparison_members[] = {
    {"label", SHAPE_TEXT, true},          {"role", SHAPE_TEXT, true},
    {"published", SHAPE_PUBLISHED, true}, {"of", SHAPE_TEXT, true},
    {"where", SHAPE_SELECTOR, false},     {"over", SHAPE_SELECTOR, false},
    {"scale", SHAPE_NUMBER, false},       {"unit", SHAPE_TEXT, false},
    {"note", SHAPE_TEXT, false},          {0},
};

static const char *const shape_names[] = {
    [SHAPE_TEXT] = "text",
    [SHAPE_NUMBER] = "a number",
    [SHAPE_SELECTOR] = "an object, such as {\"program\": \"fib\", \"ces\": 8}",
    [SHAPE_PUBLISHED] =
        ("a number, {\"below\": N}, {\"above\": N} or {\"from\": LOW, \"to\": HIGH}"),
};

/* A key that is absent has no line, so the object's first stands in for it. */
static Problem *blame(const Check *check, json_t *object, const char *key) {
    if (json_object_size(object) > 0) {
        const bool present = json_object_get(object, key) != NULL;
        void *place = present ? json_object_iter_at(object, key) : json_object_iter(object);
        *check->member = (JsonKeyLine){.object = object, .key = json_object_iter_key(place)};
    }
    return check->problem;
}

static const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static bool is_published(const json_t *value) {
    const json_t *from = json_object_get(value, "from");
    const json_t *to = json_object_get(value, "to");
    if (json_object_size(value) == 2) {
        return json_is_number(from) && json_is_number(to) &&
               json_number_value(from) <= json_number_value(to);
    }
    if (json_object_size(value) == 1) {
        return json_is_number(json_object_get(value, "below")) ||
               json_is_number(json_object_get(value, "above"));
    }
    return json_is_number(value);
}

static bool has_shape(const json_t *value, Shape shape) {
    switch (shape) {
    case SHAPE_TEXT:
        return json_is_string(value);
    case SHAPE_NUMBER:
        return json_is_number(value);
    case SHAPE_SELECTOR:
        return json_is_object(value);
    case SHAPE_PUBLISHED:
        return is_published(value);
    }
    return false;
}

/* Lists the values that the coordinate does take. */
static bool refuse_coordinate(const Check *check, Problem *problem, const char *key,
                              const json_t *wanted) {
    json_t *seen = json_object();
    Buffer list = {0};
    Buffer text = {0};
    for (size_t i = 0; i < json_array_size(check->planned); i++) {
        buffer_clear(&text);
        coordinate_append(&text, coordinate_of(json_array_get(check->planned, i), key));
        if (json_object_get(seen, buffer_text(&text)) == NULL) {
            json_object_set_new(seen, buffer_text(&text), json_true());
            buffer_format(&list, "%s'%s'", i > 0 ? ", " : "", buffer_text(&text));
        }
    }
    buffer_clear(&text);
    coordinate_append(&text, wanted);
    problem_set(problem, STATUS_USAGE, "no point has \"%s\" '%s'; there are: %s", key,
                buffer_text(&text), buffer_text(&list));
    buffer_free(&text);
    buffer_free(&list);
    json_decref(seen);
    return false;
}

/* `key` of `object` is blamed if `name` is no coordinate. */
static bool check_coordinate(const Check *check, json_t *object, const char *key,
                             const char *name) {
    json_t *first = json_array_get(check->planned, 0);
    if (coordinate_of(first, name) != NULL) {
        return true;
    }
    json_t *coordinates = coordinates_of(first);
    Buffer list = {0};
    const char *other = NULL;
    json_t *value = NULL;
    json_object_foreach(coordinates, other, value) {
        buffer_format(&list, "%s%s", list.length > 0 ? ", " : "", other);
    }
    problem_set(blame(check, object, key), STATUS_USAGE,
                "this experiment does not vary '%s'; its points go by: %s", name,
                buffer_text(&list));
    buffer_free(&list);
    json_decref(coordinates);
    return false;
}

static size_t count_picked(const Check *check, json_t *base, json_t *changes) {
    json_t *selector = selector_changed(base, changes);
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(check->planned); i++) {
        count += selector_picks(selector, json_array_get(check->planned, i));
    }
    json_decref(selector);
    return count;
}

static bool check_value(const Check *check, json_t *selector, const char *key, json_t *value) {
    if (!json_is_string(value) && !json_is_number(value) && !json_is_boolean(value)) {
        return problem_set(blame(check, selector, key), STATUS_USAGE,
                           "\"%s\" must be a value or a list of values", key);
    }
    json_t *alone = json_pack("{sO}", key, value);
    const size_t count = count_picked(check, alone, NULL);
    json_decref(alone);
    return count > 0 || refuse_coordinate(check, blame(check, selector, key), key, value);
}

static bool check_selector(const Check *check, json_t *selector) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(selector, key, value) {
        const size_t listed = json_array_size(value);
        bool valid = check_coordinate(check, selector, key, key) &&
                     (listed > 0 || check_value(check, selector, key, value));
        for (size_t i = 0; valid && i < listed; i++) {
            valid = check_value(check, selector, key, json_array_get(value, i));
        }
        if (!valid) {
            return false;
        }
    }
    return true;
}

static bool check_key(const Check *check, json_t *object, const char *key, const Member *members,
                      const char *what) {
    Nearest nearest = {.wanted = key};
    for (const Member *member = members; member->key != NULL; member++) {
        if (strcmp(key, member->key) != 0) {
            nearest_consider(&nearest, member->key);
            continue;
        }
        json_t *value = json_object_get(object, key);
        if (!has_shape(value, member->shape)) {
            return problem_set(blame(check, object, key), STATUS_USAGE, "\"%s\" must be %s", key,
                               shape_names[member->shape]);
        }
        return member->shape != SHAPE_SELECTOR || check_selector(check, value);
    }
    if (nearest.name != NULL) {
        return problem_set(blame(check, object, key), STATUS_USAGE,
                           "a %s has no \"%s\"; did you mean \"%s\"?", what, key, nearest.name);
    }
    return problem_set(blame(check, object, key), STATUS_USAGE, "a %s has no \"%s\"", what, key);
}

static bool check_members(const Check *check, json_t *object, const Member *members,
                          const char *what) {
    if (!json_is_object(object)) {
        return problem_set(check->problem, STATUS_USAGE, "a %s must be an object", what);
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        if (!check_key(check, object, key, members, what)) {
            return false;
        }
    }
    for (const Member *member = members; member->key != NULL; member++) {
        if (member->required && json_object_get(object, member->key) == NULL) {
            return problem_set(blame(check, object, member->key), STATUS_USAGE,
                               "this %s needs \"%s\"", what, member->key);
        }
    }
    return true;
}

/* `key` is the member that names the quantity. */
static bool check_baseline(const Check *check, json_t *object, const char *key) {
    const char *baseline = text_of(check->experiment, "baseline");
    const char *name = text_of(object, key);
    if (baseline != NULL && strcmp(baseline, "none") == 0 && quantity_needs_baseline(name)) {
        return problem_set(blame(check, object, key), STATUS_USAGE,
                           "%s needs a baseline, and \"baseline\" is \"none\"", name);
    }
    return true;
}

static bool check_single(const Check *check, json_t *object, const char *key, json_t *base) {
    const size_t count = count_picked(check, base, json_object_get(object, key));
    return count == 1 ||
           problem_set(blame(check, object, key), STATUS_USAGE,
                       "\"%s\" must pick one point, and picks %zu; name the program, the \"ces\" "
                       "and whatever else varies",
                       key, count);
}

static bool check_kind(const Check *check, json_t *chart) {
    const char *name = text_of(chart, "kind");
    const ChartKind *kind = chart_kind_named(name, blame(check, chart, "kind"));
    if (kind == NULL || kind->feed_history != NULL || strcmp(name, kind->name) != 0) {
        return problem_set(check->problem, STATUS_USAGE,
                           "an experiment has no chart of the kind '%s'; the kinds are: speedup, "
                           "efficiency, time, breakdown, value",
                           name);
    }
    const bool of_value = kind->feed_named != NULL;
    if (of_value != (text_of(chart, "of") != NULL)) {
        return problem_set(blame(check, chart, "of"), STATUS_USAGE, "%s",
                           of_value ? "a chart of the kind 'value' needs \"of\""
                                    : "\"of\" is for charts of the kind 'value'");
    }
    const char *key = json_object_get(chart, "x") != NULL ? "x" : "relative_to";
    if (!of_value && kind->quantity == NULL && json_object_get(chart, key) != NULL) {
        return problem_set(blame(check, chart, key), STATUS_USAGE, "a %s takes no \"%s\"", name,
                           key);
    }
    return check_baseline(check, chart, of_value ? "of" : "kind");
}

static bool check_name(const Check *check, const json_t *charts, size_t index) {
    json_t *chart = json_array_get(charts, index);
    const char *name = gallery_chart_name(chart);
    if (!text_is_file_name(name)) {
        return problem_set(blame(check, chart, "name"), STATUS_USAGE,
                           "a chart's name is that of its files: up to 100 letters, digits, '-', "
                           "'_' and '.', beginning with a letter or digit");
    }
    for (size_t i = 0; i < index; i++) {
        if (strcasecmp(name, gallery_chart_name(json_array_get(charts, i))) == 0) {
            return problem_set(blame(check, chart, "name"), STATUS_USAGE,
                               "two charts are called '%s'; give each its own \"name\"", name);
        }
    }
    return true;
}

static bool check_chart(const Check *check, const json_t *charts, size_t index) {
    json_t *chart = json_array_get(charts, index);
    if (!check_members(check, chart, chart_members, "chart") || !check_kind(check, chart) ||
        !check_name(check, charts, index)) {
        return false;
    }
    const char *x = text_of(chart, "x");
    if (x != NULL && !check_coordinate(check, chart, "x", x)) {
        return false;
    }
    json_t *first = coordinates_of(json_array_get(check->planned, 0));
    const bool valid = check_single(check, chart, "relative_to", first);
    json_decref(first);
    return valid;
}

static bool check_comparison(const Check *check, const json_t *comparisons, size_t index) {
    json_t *comparison = json_array_get(comparisons, index);
    if (!check_members(check, comparison, comparison_members, "comparison")) {
        return false;
    }
    const char *role = text_of(comparison, "role");
    if (strcmp(role, "fitted") != 0 && strcmp(role, "predicted") != 0) {
        return problem_set(blame(check, comparison, "role"), STATUS_USAGE,
                           "\"role\" must be \"fitted\" or \"predicted\"");
    }
    return check_baseline(check, comparison, "of") &&
           check_single(check, comparison, "where", NULL) &&
           check_single(check, comparison, "over", json_object_get(comparison, "where"));
}

static bool check_list(const Check *check, const char *key,
                       bool (*check_item)(const Check *, const json_t *, size_t)) {
    const json_t *list = json_object_get(check->experiment, key);
    if (list != NULL && !json_is_array(list)) {
        return problem_set(blame(check, check->experiment, key), STATUS_USAGE,
                           "\"%s\" must be a list", key);
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        /* An item without members has no line of its own. */
        blame(check, check->experiment, key);
        if (!check_item(check, list, i)) {
            return false;
        }
    }
    return true;
}

bool requests_check(json_t *experiment, json_t *planned, JsonKeyLine *member, Problem *problem) {
    const Check check = {experiment, planned, member, problem};
    return check_list(&check, "charts", check_chart) &&
           check_list(&check, "comparisons", check_comparison);
}
