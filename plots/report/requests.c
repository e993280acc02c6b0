/* A table gives each member's type and its field in the struct, so a new option of a chart is a
 * field and a row. Rules that tie members together are checked once the struct is filled. */
#include "plots/report/requests.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "plots/data/measured.h"
#include "plots/data/quantity.h"
#include "plots/data/results_file.h"
#include "support/escape.h"
#include "support/nearest.h"
#include "support/words.h"

typedef enum {
    TYPE_TEXT,
    TYPE_NUMBER,
    TYPE_BOOLEAN,
    TYPE_SELECTOR,
    TYPE_ANY,
    TYPE_PUBLISHED,
} MemberType;

typedef struct {
    const char *key; /* NULL ends a table. */
    size_t offset;
    MemberType type;
    bool required;
} Member;

static const Member chart_members[] = {
    {"kind", offsetof(ChartRequest, kind_name), TYPE_TEXT, true},
    {"name", offsetof(ChartRequest, name), TYPE_TEXT, false},
    {"of", offsetof(ChartRequest, series.of), TYPE_TEXT, false},
    {"x", offsetof(ChartRequest, series.x), TYPE_TEXT, false},
    {"where", offsetof(ChartRequest, where), TYPE_SELECTOR, false},
    {"relative_to", offsetof(ChartRequest, series.relative_to), TYPE_SELECTOR, false},
    {"show_published", offsetof(ChartRequest, show_published), TYPE_BOOLEAN, false},
    {"fit", offsetof(ChartRequest, law_name), TYPE_TEXT, false},
    {"measured", offsetof(ChartRequest, measured), TYPE_ANY, false},
    {"title", offsetof(ChartRequest, chart.title), TYPE_TEXT, false},
    {"x_label", offsetof(ChartRequest, chart.x_label), TYPE_TEXT, false},
    {"y_label", offsetof(ChartRequest, chart.y_label), TYPE_TEXT, false},
    {"size", offsetof(ChartRequest, chart.layout.size), TYPE_TEXT, false},
    {"y_range", offsetof(ChartRequest, chart.layout.y_range), TYPE_TEXT, false},
    {"log", offsetof(ChartRequest, chart.layout.log), TYPE_TEXT, false},
    {"legend", offsetof(ChartRequest, chart.layout.legend), TYPE_TEXT, false},
    {0},
};

static const Member comparison_members[] = {
    {"label", offsetof(Comparison, label), TYPE_TEXT, true},
    {"role", offsetof(Comparison, role), TYPE_TEXT, true},
    {"published", offsetof(Comparison, published), TYPE_PUBLISHED, true},
    {"of", offsetof(Comparison, of), TYPE_TEXT, true},
    {"where", offsetof(Comparison, where), TYPE_SELECTOR, false},
    {"over", offsetof(Comparison, over), TYPE_SELECTOR, false},
    {"scale", offsetof(Comparison, scale), TYPE_NUMBER, false},
    {"unit", offsetof(Comparison, unit), TYPE_TEXT, false},
    {"note", offsetof(Comparison, note), TYPE_TEXT, false},
    {0},
};

typedef struct {
    Pool *pool;
    const Results *planned;
    const RequestSource *source;
    Requests *requests;
    Problem *problem;
    int list_line;  /* Of the list being read. */
    json_t *object; /* The chart, comparison or selector being read. */
} Parser;

static bool refuse(const Parser *parser, const char *key, const char *format, ...) PRINTF_LIKE(3);

/* Names the line of the key, or else of the object's first key, or else of the list. */
static bool refuse(const Parser *parser, const char *key, const char *format, ...) {
    char cause[PROBLEM_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (json_object_get(parser->object, key) == NULL) {
        key = json_object_iter_key(json_object_iter(parser->object));
    }
    const RequestSource *source = parser->source;
    const int line =
        key != NULL ? json_file_line(&source->file, parser->object, key) : parser->list_line;
    return problem_set(parser->problem, STATUS_USAGE, "%s:%d: %s", source->path, line, cause);
}

/* ---- Selectors ---- */

/* All the points of an experiment have the same keys, so the first stands for them. */
static const Coordinates *first_point(const Parser *parser) {
    return &parser->planned->points.items[0].coordinates;
}

/* Checks that the member `key` names a coordinate. */
static bool check_coordinate(const Parser *parser, const char *key, const char *name) {
    if (coordinate_of(first_point(parser), name) != NULL) {
        return true;
    }
    Texts keys = {0};
    FOR_EACH(coordinate, *first_point(parser)) {
        LIST_ADD(parser->pool, keys, coordinate->key);
    }
    return refuse(parser, key, "this experiment does not vary '%s'; its points go by: %s", name,
                  texts_join(parser->pool, keys, ", "));
}

static bool read_value(const Parser *parser, const char *key, json_t *value, Coordinate *wanted) {
    Pool *pool = parser->pool;
    *wanted = coordinate_from_json(key, value);
    if (json_is_null(value)) {
        return refuse(parser, key, JSON_NULL_MESSAGE, key);
    }
    if (!json_is_string(value) && !json_is_number(value) && !json_is_boolean(value)) {
        return refuse(parser, key, "\"%s\" must be a value or a list of values", key);
    }
    if (results_find(parser->planned, &(Selector){wanted, 1}, NULL) != NULL) {
        return true;
    }
    TextSet values = {0};
    FOR_EACH(point, parser->planned->points) {
        text_set_add(pool, &values, coordinate_text(pool, coordinate_of(&point->coordinates, key)));
    }
    return refuse(parser, key, "no point has \"%s\" '%s'; there are: '%s'", key,
                  coordinate_text(pool, wanted), texts_join(pool, values.texts, "', '"));
}

static bool read_selector(Parser parser, json_t *object, const Selector **field) {
    Selector *selector = pool_allocate(parser.pool, 1, sizeof *selector);
    *field = selector;
    parser.object = object;
    bool valid = true;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        Coordinate wanted = coordinate_from_text(key, "");
        valid = valid && check_coordinate(&parser, key, key) &&
                (json_array_size(value) > 0 || read_value(&parser, key, value, &wanted));
        for (size_t i = 0; valid && i < json_array_size(value); i++) {
            Coordinate choice;
            valid = read_value(&parser, key, json_array_get(value, i), &choice);
            LIST_ADD(parser.pool, wanted.choices, choice);
        }
        LIST_ADD(parser.pool, *selector,
                 wanted.choices.count == 1 ? wanted.choices.items[0] : wanted);
    }
    return valid;
}

static bool check_picks_one(const Parser *parser, const char *key, const Selector *base,
                            const Selector *changes) {
    size_t count = 0;
    FOR_EACH(point, parser->planned->points) {
        count += selector_picks(base, changes, &point->coordinates);
    }
    return count == 1 || refuse(parser, key,
                                "\"%s\" must pick one point, and picks %zu; name the program, the "
                                "\"ces\" and whatever else varies",
                                key, count);
}

/* ---- Members ---- */

/* As in the rest of the file, a number may be in quotes. `value` may be NULL. */
static bool read_number(const json_t *value, double *number) {
    *number = coordinate_from_json("", value).number;
    return !isnan(*number);
}

static bool read_boolean(const json_t *value, bool *truth) {
    const char *text = coordinate_from_json("", value).text;
    const int choice = text != NULL ? choices_find("false|true", text) : -1;
    *truth = choice == 1;
    return choice >= 0;
}

static bool read_published(const json_t *value, Published *published) {
    const size_t size = json_object_size(value);
    double low = 0;
    double high = 0;
    if (size == 1 && read_number(json_object_get(value, "below"), &high)) {
        *published = (Published){PUBLISHED_BELOW, -HUGE_VAL, high};
    } else if (size == 1 && read_number(json_object_get(value, "above"), &low)) {
        *published = (Published){PUBLISHED_ABOVE, low, HUGE_VAL};
    } else if (size == 2 && read_number(json_object_get(value, "from"), &low) &&
               read_number(json_object_get(value, "to"), &high) && low <= high) {
        *published = (Published){PUBLISHED_RANGE, low, high};
    } else if (read_number(value, &low)) {
        *published = (Published){PUBLISHED_NUMBER, low, low};
    } else {
        return false;
    }
    return true;
}

static bool read_field(const Parser *parser, const Member *member, json_t *value, void *field) {
    const char *key = member->key;
    switch (member->type) {
    case TYPE_TEXT:
        *(const char **)field = json_string_value(value);
        return json_is_string(value) || refuse(parser, key, "\"%s\" must be text", key);
    case TYPE_NUMBER:
        return read_number(value, field) || refuse(parser, key, "\"%s\" must be a number", key);
    case TYPE_BOOLEAN:
        return read_boolean(value, field) ||
               refuse(parser, key, "\"%s\" must be true or false", key);
    case TYPE_PUBLISHED:
        return read_published(value, field) ||
               refuse(parser, key,
                      "\"%s\" must be a number, {\"below\": N}, {\"above\": N} or "
                      "{\"from\": LOW, \"to\": HIGH}",
                      key);
    case TYPE_ANY:
        *(json_t **)field = value;
        return true;
    case TYPE_SELECTOR:
        break;
    }
    return json_is_object(value)
               ? read_selector(*parser, value, (const Selector **)field)
               : refuse(parser, key,
                        "\"%s\" must be an object, such as {\"program\": \"fib\", \"ces\": 8}",
                        key);
}

/* Fills the struct `target` from the parser's object. `what` names it in messages. */
static bool read_members(const Parser *parser, const Member *members, const char *what,
                         void *target) {
    if (!json_is_object(parser->object)) {
        return refuse(parser, "", "a %s must be an object", what);
    }
    const char *key = NULL;
    json_t *value = NULL;
    uint32_t seen = 0; /* A bit for each member. */
    json_object_foreach(parser->object, key, value) {
        if (json_key_is_comment(key)) {
            continue;
        }
        Nearest nearest = {.wanted = key};
        const Member *member = members;
        for (; member->key != NULL && !words_match(key, member->key); member++) {
            nearest_consider(&nearest, member->key);
        }
        if (member->key == NULL) {
            return nearest.name == NULL
                       ? refuse(parser, key, "a %s has no \"%s\"", what, key)
                       : refuse(parser, key, "a %s has no \"%s\"; did you mean \"%s\"?", what, key,
                                nearest.name);
        }
        const uint32_t bit = UINT32_C(1) << (member - members);
        if ((seen & bit) != 0) {
            return refuse(parser, key, "\"%s\" is given twice", member->key);
        }
        seen |= bit;
        if (json_is_null(value)) {
            return refuse(parser, key, JSON_NULL_MESSAGE, key);
        }
        if (!read_field(parser, member, value, (char *)target + member->offset)) {
            return false;
        }
    }
    for (const Member *member = members; member->key != NULL; member++) {
        if (member->required && (seen >> (member - members) & 1) == 0) {
            return refuse(parser, member->key, "this %s needs \"%s\"", what, member->key);
        }
    }
    return true;
}

/* The file must agree with itself, whatever --baseline says. */
static bool check_baseline(const Parser *parser, const char *key, const char *quantity) {
    const char *baseline = json_text_at(parser->source->file.root, "baseline");
    return baseline == NULL || strcmp(baseline, "none") != 0 ||
           !quantity_needs_baseline(quantity) ||
           refuse(parser, key, "%s needs a baseline, and \"baseline\" is \"none\"", quantity);
}

/* ---- Charts and comparisons ---- */

static bool read_kind(const Parser *parser, ChartRequest *request) {
    const char *name = request->kind_name;
    const ChartKind *kind = chart_kind_named(name, parser->problem);
    if (kind == NULL || kind->feed_history != NULL || strcmp(name, kind->name) != 0) {
        return refuse(parser, "kind",
                      "an experiment has no chart of the kind '%s'; the kinds are: speedup, "
                      "efficiency, time, breakdown, value",
                      name);
    }
    request->chart.kind = kind;
    Problem cause;
    const char *wrong = layout_check(&request->chart.layout, kind->axes, &cause);
    if (wrong != NULL) {
        return refuse(parser, wrong, "\"%s\" %s", wrong, cause.text);
    }
    SeriesRequest *series = &request->series;
    if (kind->feed_named != NULL) {
        return series->of != NULL
                   ? check_baseline(parser, "of", series->of)
                   : refuse(parser, "of", "a chart of the kind 'value' needs \"of\"");
    }
    if (series->of != NULL) {
        return refuse(parser, "of", "\"of\" is for charts of the kind 'value'");
    }
    series->of = kind->quantity;
    if (kind->quantity == NULL && (series->x != NULL || series->relative_to != NULL)) {
        const char *key = series->x != NULL ? "x" : "relative_to";
        return refuse(parser, key, "a %s takes no \"%s\"", name, key);
    }
    return check_baseline(parser, "kind", name);
}

static bool check_name(const Parser *parser, const char *name) {
    FOR_EACH(earlier, parser->requests->charts) {
        if (strcasecmp(name, earlier->name) == 0) {
            return refuse(parser, "name", "two charts are called '%s'; give each its own \"name\"",
                          name);
        }
    }
    return text_is_file_name(name) ||
           refuse(parser, "name",
                  "a chart's name is that of its files: up to 100 letters, digits, '-', "
                  "'_' and '.', beginning with a letter or digit");
}

/* Whether the comparison gives a number for just what the chart shows at one of its points. */
static bool is_on_chart(const Results *planned, const Comparison *comparison,
                        const ChartRequest *chart) {
    const Coordinates *point = &results_find(planned, comparison->where, NULL)->coordinates;
    const SeriesRequest *series = &chart->series;
    return comparison->published.kind == PUBLISHED_NUMBER && comparison->scale != 0 &&
           series->of != NULL && strcmp(comparison->of, series->of) == 0 &&
           selector_picks(chart->where, NULL, point) &&
           (comparison->over == NULL) == (series->relative_to == NULL) &&
           results_find(planned, point, comparison->over) ==
               results_find(planned, point, series->relative_to);
}

static bool find_marks(const Parser *parser, ChartRequest *chart) {
    FOR_EACH(comparison, parser->requests->comparisons) {
        if (is_on_chart(parser->planned, comparison, chart)) {
            LIST_ADD(
                parser->pool, chart->series.marks,
                (PublishedMark){comparison->where, comparison->published.low / comparison->scale});
        }
    }
    return chart->series.marks.count > 0 ||
           refuse(parser, "show_published",
                  "\"show_published\" needs a comparison that gives a number for this chart's "
                  "quantity at one of its points");
}

/* The points of a file replace its name in the header, so that plans and results hold them. */
static bool read_measured(const Parser *parser, json_t *given, json_t **measured) {
    *measured = given;
    if (!json_is_string(given)) {
        return measured_is_valid(given) ||
               refuse(parser, "measured", "\"measured\" must be the name of a CSV file");
    }
    const char *name = json_string_value(given);
    const char *source = parser->source->path;
    const char *slash = name[0] != '/' ? strrchr(source, '/') : NULL;
    const int folder_length = slash != NULL ? (int)(slash + 1 - source) : 0;
    const char *path = pool_format(parser->pool, "%.*s%s", folder_length, source, name);
    Problem cause;
    if (!measured_read(parser->pool, path, measured, &cause)) {
        return refuse(parser, "measured", "%s", cause.text);
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(parser->object, key, value) {
        if (words_match(key, "measured")) {
            json_object_set(parser->object, key, *measured);
        }
    }
    return true;
}

static bool read_extras(const Parser *parser, ChartRequest *request) {
    SpeedupExtras *extras = &request->chart.extras;
    if (request->law_name == NULL && request->measured == NULL) {
        return true;
    }
    if (strcmp(request->kind_name, "speedup") != 0 || strcmp(request->series.x, "ces") != 0 ||
        request->series.relative_to != NULL || request->show_published) {
        const char *key = request->law_name != NULL ? "fit" : "measured";
        return refuse(parser, key,
                      "\"%s\" is for a chart of speedup against CEs, without \"relative_to\" or "
                      "\"show_published\"",
                      key);
    }
    const int law =
        request->law_name != NULL ? choices_find(SCALING_LAW_NAMES, request->law_name) : LAW_NONE;
    if (law < 0) {
        return refuse(parser, "fit", "\"fit\" must be \"amdahl\", \"usl\" or \"none\"");
    }
    extras->law = (ScalingLaw)law;
    return request->measured == NULL || read_measured(parser, request->measured, &extras->measured);
}

static bool read_chart(const Parser *parser) {
    ChartRequest chart = {.kind_name = ""};
    if (!read_members(parser, chart_members, "chart", &chart) || !read_kind(parser, &chart)) {
        return false;
    }
    chart.name = chart.name != NULL ? chart.name : chart.kind_name;
    chart.series.x = chart.series.x != NULL ? chart.series.x : "ces";
    const Selector *relative_to = chart.series.relative_to;
    const bool valid = check_name(parser, chart.name) && read_extras(parser, &chart) &&
                       check_coordinate(parser, "x", chart.series.x) &&
                       (relative_to == NULL ||
                        check_picks_one(parser, "relative_to", first_point(parser), relative_to)) &&
                       (!chart.show_published || find_marks(parser, &chart));
    LIST_ADD(parser->pool, parser->requests->charts, chart);
    return valid;
}

static bool read_comparison(const Parser *parser) {
    Comparison comparison = {.role = "", .unit = "", .note = "", .scale = 1};
    if (!read_members(parser, comparison_members, "comparison", &comparison)) {
        return false;
    }
    if (strcmp(comparison.role, "fitted") != 0 && strcmp(comparison.role, "predicted") != 0) {
        return refuse(parser, "role", "\"role\" must be \"fitted\" or \"predicted\"");
    }
    LIST_ADD(parser->pool, parser->requests->comparisons, comparison);
    return check_baseline(parser, "of", comparison.of) &&
           check_picks_one(parser, "where", comparison.where, NULL) &&
           check_picks_one(parser, "over", comparison.where, comparison.over);
}

static bool read_list(Parser parser, const char *key, int line, bool (*read)(const Parser *)) {
    json_t *list = json_object_get(parser.planned->header, key);
    if (json_is_object(list)) {
        list = pool_json(parser.pool, json_pack("[O]", list));
    }
    parser.list_line = line;
    bool valid =
        list == NULL || json_is_array(list) || refuse(&parser, key, "\"%s\" must be a list", key);
    for (size_t i = 0; valid && i < json_array_size(list); i++) {
        parser.object = json_array_get(list, i);
        valid = read(&parser);
    }
    return valid;
}

static void add_default_chart(const Parser *parser, const char *kind) {
    const Chart chart = {.kind = chart_kind_named(kind, parser->problem)};
    LIST_ADD(parser->pool, parser->requests->charts,
             (ChartRequest){.name = kind, .chart = chart, .series.x = "ces"});
}

bool requests_read(Pool *pool, const Results *planned, const RequestSource *source,
                   Requests *requests, Problem *problem) {
    const Parser parser = {pool, planned, source, requests, .problem = problem};
    if (json_object_get(planned->header, "charts") == NULL) {
        add_default_chart(&parser, planned->baseline == BASELINE_NONE ? "time" : "speedup");
        /* The wall clock does not say where cycles went. */
        if (!planned->wall_clock) {
            add_default_chart(&parser, "breakdown");
        }
    }
    /* A chart may show the comparisons, so they come first. */
    return read_list(parser, "comparisons", source->comparisons_line, read_comparison) &&
           read_list(parser, "charts", source->charts_line, read_chart);
}
