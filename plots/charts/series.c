#include "plots/charts/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plots/charts/curves.h"
#include "plots/charts/frame.h"
#include "plots/data/quantity.h"
#include "plots/data/selector.h"
#include "support/escape.h"
#include "support/memory.h"

enum {
    BAR_POINTS = 12,
    COLUMN_POINTS = 6,
    USUAL_WIDTH = 320,
    USUAL_HEIGHT = 250,
    MOST_WIDTH = 1600,
};

/* Neighbours differ in lightness, for printing in grey. */
static const uint32_t bar_colours[] = {0x2070b0, 0xf0b860, 0x983010, 0xa8d4f0, 0x008560,
                                       0xf0f0f0, 0x202020, 0xd890b8, 0x707070, 0xb0e0c0};

typedef struct {
    size_t series;
    size_t place; /* Among the values of the x coordinate. */
    double x;
    Spread y;
} Datum;

typedef struct {
    Datum *data;
    size_t count;
    json_t *names;  /* Of the series. */
    json_t *places; /* The values of the x coordinate, as text. */
    bool bars;
} Plot;

/* Adds the text to the list if it is new, and frees it. */
static size_t index_in(json_t *list, Buffer *text) {
    size_t i = 0;
    while (i < json_array_size(list) &&
           strcmp(json_string_value(json_array_get(list, i)), buffer_text(text)) != 0) {
        i++;
    }
    if (i == json_array_size(list)) {
        json_array_append_new(list, json_string_nocheck(buffer_text(text)));
    }
    buffer_free(text);
    return i;
}

/* A new object whose keys are the coordinates, other than x, in which the points differ. */
static json_t *differing(const Results *results, const char *x) {
    json_t *first = coordinates_of(results->points[0].object);
    json_t *keys = json_object();
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(first, key, value) {
        for (size_t i = 0; i < results->count && strcmp(key, x) != 0; i++) {
            if (!coordinates_agree(value, coordinate_of(results->points[i].object, key))) {
                json_object_set(keys, key, value);
            }
        }
    }
    json_decref(first);
    return keys;
}

static Spread value_at(const Point *point, const SeriesRequest *request) {
    const Spread value = quantity_at(point, request->of);
    if (request->relative_to == NULL) {
        return value;
    }
    json_t *coordinates = coordinates_of(point->object);
    const Point *reference = selector_find(request->whole, coordinates, request->relative_to);
    json_decref(coordinates);
    return spread_scaled(value, 1 / quantity_at(reference, request->of).mean);
}

static void add_point(Plot *plot, const Point *point, json_t *keys, const SeriesRequest *request) {
    const json_t *x = coordinate_of(point->object, request->x);
    Datum datum = {.x = coordinate_number(x), .y = value_at(point, request)};
    Buffer text = {0};
    coordinate_append(&text, x);
    datum.place = index_in(plot->places, &text);
    plot->bars = plot->bars || isnan(datum.x);
    if (!isfinite(datum.y.mean)) {
        return;
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(keys, key, value) {
        coordinate_append_named(&text, key, coordinate_of(point->object, key));
    }
    if (text.length == 0) {
        buffer_append_text(&text,
                           strcmp(request->x, "program") == 0 ? request->of : point->program);
    }
    datum.series = index_in(plot->names, &text);
    plot->data[plot->count++] = datum;
}

static int compare_data(const void *left_datum, const void *right_datum) {
    const Datum *left = left_datum;
    const Datum *right = right_datum;
    if (left->series != right->series) {
        return left->series < right->series ? -1 : 1;
    }
    if (left->x != right->x) {
        return left->x < right->x ? -1 : 1;
    }
    return (left->place > right->place) - (left->place < right->place);
}

static void append_data(Buffer *script, Plot *plot, bool with_spread) {
    for (size_t i = 0; plot->bars && i < plot->count; i++) {
        plot->data[i].x = (double)plot->data[i].place + 1;
    }
    qsort(plot->data, plot->count, sizeof(Datum), compare_data);
    Spread all = {NAN, NAN, NAN};
    double least_x = (double)NAN;
    double most_x = (double)NAN;
    frame_begin_data(script, "x, mean, least and most over the seeds");
    for (size_t i = 0; i < plot->count; i++) {
        const Datum *datum = &plot->data[i];
        if (i == 0 || datum[-1].series != datum->series) {
            frame_begin_block(script, datum->series,
                              json_string_value(json_array_get(plot->names, datum->series)));
        }
        buffer_format(script, "%.15g %.9g %.9g %.9g\n", datum->x, datum->y.mean, datum->y.least,
                      datum->y.most);
        all = (Spread){NAN, fmin(all.least, datum->y.least), fmax(all.most, datum->y.most)};
        least_x = fmin(least_x, datum->x);
        most_x = fmax(most_x, datum->x);
    }
    frame_end_data(script);
    buffer_format(script, "least = %e\nmost = %e\nleast_x = %e\nmost_x = %e\nspread = %d\n",
                  all.least, all.most, least_x, most_x, with_spread);
}

static void append_places(Buffer *script, const Plot *plot) {
    const size_t places = json_array_size(plot->places);
    size_t each = BAR_POINTS * (json_array_size(plot->names) + 1);
    buffer_format(script, "bars = %d\nmost_points = %zu\narray place[most_points]\n", plot->bars,
                  places);
    for (size_t i = 0; i < places; i++) {
        const char *text = json_string_value(json_array_get(plot->places, i));
        const size_t needed = COLUMN_POINTS * (text_columns(text) + 2);
        each = needed > each ? needed : each;
        buffer_format(script, "place[%zu] = ", i + 1);
        text_append_gnuplot(script, text);
        buffer_append_byte(script, '\n');
    }
    const double wanted = plot->bars ? (double)(each * places) : 0;
    frame_append_size(script, fmin(fmax(wanted, USUAL_WIDTH), MOST_WIDTH), USUAL_HEIGHT);
}

static bool append_legend(Buffer *script, const Plot *plot, Problem *problem) {
    const size_t count = json_array_size(plot->names);
    const char **names = (const char **)must_allocate(count, sizeof *names);
    Swatch *swatches = must_allocate(count, sizeof *swatches);
    for (size_t i = 0; i < count; i++) {
        names[i] = json_string_value(json_array_get(plot->names, i));
        swatches[i] = (Swatch){names[i], bar_colours[i % COUNT_OF(bar_colours)]};
    }
    if (plot->bars) {
        frame_append_swatches(script, swatches, count);
    } else {
        frame_append_legend(script, names, count, 0);
    }
    const bool fits = frame_check_legend(names, count, problem);
    free(swatches);
    free((void *)names);
    return fits;
}

/* As words: "figures.cycles_alone" is "cycles alone". */
static void append_quantity_name(Buffer *label, const char *name) {
    static const char prefix[] = FIGURE_PREFIX;
    name += strncmp(name, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0;
    for (; *name != '\0'; name++) {
        buffer_append(label, *name == '_' ? " " : name, 1);
    }
}

static void append_axes(Buffer *script, const SeriesRequest *request) {
    Buffer reference = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(request->relative_to, key, value) {
        coordinate_append_named(&reference, key, value);
    }
    Buffer label = {0};
    append_quantity_name(&label, request->of);
    buffer_format(&label, "%s%s", reference.length > 0 ? " relative to " : "",
                  buffer_text(&reference));
    frame_append_text(script, "y_name", buffer_text(&label));
    frame_append_text(script, "x_name", request->x);
    buffer_format(script, "relative = %d\nleft_margin = 68.\n", reference.length > 0);
    buffer_free(&label);
    buffer_free(&reference);
}

bool series_feed(Buffer *script, const Results *results, const SeriesRequest *request,
                 Problem *problem) {
    if (results->count == 0) {
        return quantity_refuse(results, request->of, FIGURE_PREFIX, problem);
    }
    Plot plot = {
        .data = must_allocate(results->count, sizeof(Datum)),
        .names = json_array(),
        .places = json_array(),
        .bars = strcmp(request->x, "program") == 0,
    };
    json_t *keys = differing(results, request->x);
    for (size_t i = 0; i < results->count; i++) {
        add_point(&plot, &results->points[i], keys, request);
    }
    bool fits = true;
    if (plot.count > 0) {
        append_data(script, &plot, quantity_seeds(results) > 1);
        append_places(script, &plot);
        fits = append_legend(script, &plot, problem);
        append_axes(script, request);
        curves_append_ce_range(script, results);
    }
    json_decref(keys);
    json_decref(plot.names);
    json_decref(plot.places);
    free(plot.data);
    if (plot.count == 0 && request->relative_to != NULL) {
        return problem_set(problem, STATUS_USAGE,
                           "there is nothing to draw: no point has '%s' together with a value "
                           "other than 0 to be relative to",
                           request->of);
    }
    return plot.count > 0 ? fits : quantity_refuse(results, request->of, FIGURE_PREFIX, problem);
}
