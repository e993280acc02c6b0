/* Each point becomes a datum of some series. The data are then sorted by series and by x. */
#include "plots/charts/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plots/charts/axis_unit.h"
#include "plots/charts/curves.h"
#include "plots/charts/frame.h"
#include "plots/data/quantity.h"
#include "support/escape.h"
#include "support/memory.h"

enum {
    BAR_POINTS = 12,
    COLUMN_POINTS = 6,
    USUAL_WIDTH = 320,
    USUAL_HEIGHT = 250,
    MAX_WIDTH = 1600,
};

/* Neighbours differ in lightness, for printing in grey. */
static const uint32_t bar_colours[] = {0x2070b0, 0xf0b860, 0x702008, 0xa8d4f0, 0x008560,
                                       0xf0f0f0, 0x000000, 0xd890b8, 0x707070, 0xb0e0c0};

typedef struct {
    size_t series;
    size_t tick; /* An index into Plot.ticks. */
    double x;
    Spread y;
    double published; /* NaN if there is none. */
} Datum;

typedef struct {
    Pool pool;
    LIST(Datum) data;
    Texts keys;    /* The coordinates, other than x, in which the points differ. */
    TextSet names; /* Of the series. */
    TextSet ticks; /* The values of the x coordinate, as text. */
    AxisUnit unit;
    bool bars;
} Plot;

static void find_keys(Plot *plot, const Results *results, const char *x) {
    FOR_EACH(first, results->points.items[0].coordinates) {
        bool differs = false;
        FOR_EACH(point, results->points) {
            differs |= !coordinate_agrees(first, coordinate_of(&point->coordinates, first->key));
        }
        if (differs && strcmp(first->key, x) != 0) {
            LIST_ADD(&plot->pool, plot->keys, first->key);
        }
    }
}

static Spread value_at(const Point *point, const SeriesRequest *request, AxisUnit unit) {
    const Spread value = quantity_at(point, unit.quantity);
    if (request->relative_to == NULL) {
        return spread_scaled(value, unit.factor);
    }
    const Point *divisor = results_find(request->whole, &point->coordinates, request->relative_to);
    return spread_scaled(value, 1 / quantity_at(divisor, request->of).mean);
}

static double published_at(const Point *point, const SeriesRequest *request, AxisUnit unit) {
    double factor = unit.factor;
    /* An axis may show seconds as cycles. */
    if (strcmp(unit.quantity, request->of) != 0) {
        factor *= quantity_at(point, unit.quantity).mean / quantity_at(point, request->of).mean;
    }
    FOR_EACH(mark, request->marks) {
        if (selector_picks(mark->where, NULL, &point->coordinates)) {
            return mark->value * factor;
        }
    }
    return (double)NAN;
}

static void add_point(Plot *plot, const Point *point, const SeriesRequest *request) {
    const Coordinate *x = coordinate_of(&point->coordinates, request->x);
    Datum datum = {.x = x->number, .y = value_at(point, request, plot->unit)};
    datum.published = published_at(point, request, plot->unit);
    datum.tick = text_set_index(&plot->pool, &plot->ticks, coordinate_text(&plot->pool, x));
    plot->bars = plot->bars || isnan(datum.x);
    if (!isfinite(datum.y.mean)) {
        return;
    }
    Buffer name = {0};
    FOR_EACH(key, plot->keys) {
        coordinate_append_named(&name, coordinate_of(&point->coordinates, *key));
    }
    if (name.length == 0) {
        const Coordinate *program = coordinate_of(&point->coordinates, "program");
        const char *all = request->marks.count > 0 ? "simulated" : request->of;
        buffer_append_text(&name, x == program ? all : program->text);
    }
    datum.series = text_set_index(&plot->pool, &plot->names, pool_text(&plot->pool, &name));
    LIST_ADD(&plot->pool, plot->data, datum);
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
    return (left->tick > right->tick) - (left->tick < right->tick);
}

static void append_data(Buffer *script, Plot *plot, bool with_spread, bool with_published) {
    for (size_t i = 0; plot->bars && i < plot->data.count; i++) {
        plot->data.items[i].x = (double)plot->data.items[i].tick + 1;
    }
    qsort(plot->data.items, plot->data.count, sizeof(Datum), compare_data);
    Spread all = {NAN, NAN, NAN};
    double least_x = (double)NAN;
    double most_x = (double)NAN;
    frame_begin_data(script, with_published ? "x, mean, least and most over the seeds, published"
                                            : "x, mean, least and most over the seeds");
    for (size_t i = 0; i < plot->data.count; i++) {
        const Datum *datum = &plot->data.items[i];
        if (i == 0 || datum[-1].series != datum->series) {
            frame_begin_block(script, datum->series, plot->names.texts.items[datum->series]);
        }
        buffer_format(script, "%.15g %.9g %.9g %.9g", datum->x, datum->y.mean, datum->y.least,
                      datum->y.most);
        if (with_published) {
            buffer_format(script, isfinite(datum->published) ? " %.9g" : " NaN", datum->published);
        }
        buffer_append_byte(script, '\n');
        all.least = fmin(all.least, fmin(datum->y.least, datum->published));
        all.most = fmax(all.most, fmax(datum->y.most, datum->published));
        least_x = fmin(least_x, datum->x);
        most_x = fmax(most_x, datum->x);
    }
    frame_end_data(script);
    buffer_format(script, "least = %e\nmost = %e\nleast_x = %.14e\nmost_x = %.14e\nspread = %d\n",
                  all.least, all.most, least_x, most_x, with_spread);
    buffer_format(script, "published = %d\n", with_published);
}

static void append_ticks(Buffer *script, const Plot *plot) {
    const size_t ticks = plot->ticks.texts.count;
    size_t each = BAR_POINTS * (plot->names.texts.count + 1);
    buffer_format(script, "bars = %d\nmost_points = %zu\narray place[most_points]\n", plot->bars,
                  ticks);
    for (size_t i = 0; i < ticks; i++) {
        const char *text = plot->ticks.texts.items[i];
        const size_t needed = COLUMN_POINTS * (text_columns(text) + 2);
        each = needed > each ? needed : each;
        buffer_format(script, "place[%zu] = ", i + 1);
        if (plot->bars) {
            frame_append_string(script, text);
        } else {
            buffer_format(script, "%.14e", coordinate_from_text("", text).number);
        }
        buffer_append_byte(script, '\n');
    }
    const double wanted = plot->bars ? (double)(each * ticks) : 0;
    frame_append_size(script, fmin(fmax(wanted, USUAL_WIDTH), MAX_WIDTH), USUAL_HEIGHT);
}

static bool append_legend(Buffer *script, Plot *plot, Problem *problem) {
    const Texts names = plot->names.texts;
    Swatch *swatches = pool_allocate(&plot->pool, names.count, sizeof *swatches);
    for (size_t i = 0; i < names.count; i++) {
        swatches[i] = (Swatch){names.items[i], bar_colours[i % COUNT_OF(bar_colours)]};
    }
    if (plot->bars) {
        frame_append_swatches(script, swatches, names.count);
    } else {
        frame_append_legend(script, names.items, names.count, 0);
    }
    return frame_check_legend(names.items, names.count, problem);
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
    for (size_t i = 0; request->relative_to != NULL && i < request->relative_to->count; i++) {
        coordinate_append_named(&reference, &request->relative_to->items[i]);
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
                 const char *y_label, Problem *problem) {
    if (results->points.count == 0) {
        return quantity_refuse(results, request->of, FIGURE_PREFIX, problem);
    }
    Plot plot = {.bars = strcmp(request->x, "program") == 0};
    const AxisUnit usual = {request->of, 1,
                            strcmp(request->of, "measured_seconds") == 0 ? "s" : ""};
    /* A ratio has no unit. */
    plot.unit = axis_unit_choose(script, usual, request->relative_to == NULL ? y_label : NULL);
    find_keys(&plot, results, request->x);
    FOR_EACH(point, results->points) {
        add_point(&plot, point, request);
    }
    bool fits = true;
    if (plot.data.count > 0) {
        append_data(script, &plot, results_seed_count(results) > 1, request->marks.count > 0);
        append_ticks(script, &plot);
        fits = append_legend(script, &plot, problem);
        append_axes(script, request);
        curves_append_ce_range(script, results);
    }
    pool_free(&plot.pool);
    if (plot.data.count == 0 && request->relative_to != NULL) {
        return problem_set(problem, STATUS_USAGE,
                           "there is nothing to draw: no point has '%s' together with a value "
                           "other than 0 to be relative to",
                           request->of);
    }
    return plot.data.count > 0 ? fits
                               : quantity_refuse(results, request->of, FIGURE_PREFIX, problem);
}
