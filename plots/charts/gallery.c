#include "plots/charts/gallery.h"

#include <stdlib.h>
#include <string.h>

#include "plots/data/selector.h"
#include "plots/gnuplot/gnuplot.h"
#include "support/escape.h"
#include "support/memory.h"

static const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

const char *gallery_chart_name(const json_t *request) {
    const char *name = text_of(request, "name");
    name = name != NULL ? name : text_of(request, "kind");
    return name != NULL ? name : "";
}

/* Shares its points' objects with `results`. */
static Results pick(const Results *results, json_t *where) {
    Results picked = *results;
    picked.points = must_allocate(results->count + 1, sizeof(Point));
    picked.count = 0;
    for (size_t i = 0; i < results->count; i++) {
        if (selector_picks(where, results->points[i].object)) {
            picked.points[picked.count++] = results->points[i];
        }
    }
    return picked;
}

/* What all the points of the chart have in common, and neither axis nor legend says. */
static void describe(Buffer *note, const Results *picked, json_t *where, const char *x) {
    json_t *common = selector_changed(NULL, where);
    if (strcmp(x, "ces") != 0 && picked->count > 0) {
        json_t *same = json_pack("{sI}", "ces", (json_int_t)picked->points[0].ces);
        Results alike = pick(picked, same);
        json_object_update(common, alike.count == picked->count ? same : NULL);
        free(alike.points);
        json_decref(same);
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(common, key, value) {
        if (!json_is_array(value)) {
            coordinate_append_named(note, key, value);
        }
    }
    json_decref(common);
}

static bool draw_formats(Drawing *drawing, Chart chart, const Results *picked) {
    Buffer scripts[PICTURE_FORMAT_COUNT] = {0};
    bool fed = true;
    for (int format = 0; fed && format < PICTURE_FORMAT_COUNT; format++) {
        chart.format = (PictureFormat)format;
        fed = chart_script(&scripts[format], &chart, picked, &drawing->problem);
    }
    if (fed) {
        chart_split_script(&scripts[PICTURE_SVG], drawing->name, &drawing->script, &drawing->data);
    }
    const bool drawn =
        fed && gnuplot_run(scripts, drawing->pictures, PICTURE_FORMAT_COUNT, &drawing->problem);
    for (int format = 0; format < PICTURE_FORMAT_COUNT; format++) {
        buffer_free(&scripts[format]);
    }
    return drawn;
}

static void draw(Drawing *drawing, const json_t *request, const Results *results) {
    const char *name = gallery_chart_name(request);
    const char *kind_name = text_of(request, "kind");
    const ChartKind *kind = chart_kind_named(kind_name != NULL ? kind_name : "", &drawing->problem);
    drawing->name = must_copy_text(text_is_file_name(name) ? name : "chart");
    if (kind == NULL) {
        return;
    }
    json_t *where = json_object_get(request, "where");
    const char *title = text_of(request, "title");
    const char *x = text_of(request, "x");
    const SeriesRequest series = {
        .of = kind->quantity != NULL ? kind->quantity : text_of(request, "of"),
        .x = x != NULL ? x : "ces",
        .relative_to = json_object_get(request, "relative_to"),
        .whole = results,
    };
    const bool plain = kind->feed != NULL && strcmp(series.x, "ces") == 0 && !series.relative_to;
    if (!plain && series.of == NULL) {
        problem_set(&drawing->problem, STATUS_USAGE, "it names nothing to show");
        return;
    }
    Results picked = pick(results, where);
    Buffer note = {0};
    describe(&note, &picked, where, series.x);
    const Chart chart = {
        .kind = kind,
        .title = title != NULL ? title : text_of(results->about, "title"),
        .note = note.bytes,
        .x_label = text_of(request, "x_label"),
        .y_label = text_of(request, "y_label"),
        .series = plain ? NULL : &series,
    };
    drawing->drawn = draw_formats(drawing, chart, &picked);
    for (size_t i = 0; i < picked.count; i++) {
        drawing->failed_points += picked.points[i].status != 0;
    }
    buffer_free(&note);
    free(picked.points);
}

static json_t *default_requests(const Results *results) {
    const char *baseline = text_of(results->about, "baseline");
    const char *timing = text_of(results->about, "timing");
    const bool timed_only = baseline != NULL && strcmp(baseline, "none") == 0;
    json_t *requests = json_pack("[{ss}]", "kind", timed_only ? "time" : "speedup");
    /* The wall clock does not say where cycles went. */
    if (timing == NULL || strcmp(timing, "wall") != 0) {
        json_array_append_new(requests, json_pack("{ss}", "kind", "breakdown"));
    }
    return requests;
}

Gallery gallery_draw(const Results *results) {
    json_t *asked = json_object_get(results->about, "charts");
    json_t *requests = json_is_array(asked) ? json_incref(asked) : default_requests(results);
    const size_t count = json_array_size(requests);
    const Gallery gallery = {must_allocate(count + 1, sizeof(Drawing)), count};
    for (size_t i = 0; i < count; i++) {
        draw(&gallery.drawings[i], json_array_get(requests, i), results);
    }
    json_decref(requests);
    return gallery;
}

void gallery_free(Gallery *gallery) {
    for (size_t i = 0; i < gallery->count; i++) {
        Drawing *drawing = &gallery->drawings[i];
        free(drawing->name);
        buffer_free(&drawing->script);
        buffer_free(&drawing->data);
        for (int format = 0; format < PICTURE_FORMAT_COUNT; format++) {
            buffer_free(&drawing->pictures[format]);
        }
    }
    free(gallery->drawings);
    *gallery = (Gallery){0};
}
