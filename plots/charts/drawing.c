/* Picks the request's points, and runs one gnuplot for each format side by side. */
#include "plots/charts/drawing.h"

#include <math.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "plots/gnuplot/gnuplot.h"

/* Says what all the chart's points have in common, since neither axis nor legend shows that. */
static const char *describe_common(Pool *pool, const ChartRequest *request, const Results *picked) {
    const Coordinate *ces = NULL;
    if (strcmp(request->series.x, "ces") != 0 && picked->points.count > 0) {
        ces = coordinate_of(&picked->points.items[0].coordinates, "ces");
    }
    FOR_EACH(point, picked->points) {
        ces = point->ces == picked->points.items[0].ces ? ces : NULL;
    }
    Buffer note = {0};
    for (size_t i = 0; request->where != NULL && i < request->where->count; i++) {
        const Coordinate *wanted = &request->where->items[i];
        wanted = ces != NULL && strcmp(wanted->key, "ces") == 0 ? ces : wanted;
        if (wanted->choices.count == 0) {
            coordinate_append_named(&note, wanted);
        }
    }
    if (ces != NULL && coordinate_of(request->where, "ces") == NULL) {
        coordinate_append_named(&note, ces);
    }
    return pool_keep(pool, note.bytes);
}

static bool draw_formats(Pool *pool, Drawing *drawing, Chart chart, const Results *picked) {
    Buffer scripts[PICTURE_FORMAT_COUNT] = {0};
    for (int format = 0; format < PICTURE_FORMAT_COUNT; format++) {
        chart.format = (PictureFormat)format;
        const bool has_data = chart_script(&scripts[format], &chart, picked, &drawing->problem);
        pool_text(pool, &scripts[format]);
        if (!has_data) {
            return false;
        }
    }
    chart_split_script(&scripts[PICTURE_SVG], drawing->name, &drawing->script, &drawing->data);
    return gnuplot_run(scripts, drawing->pictures, PICTURE_FORMAT_COUNT, &drawing->problem);
}

Drawing drawing_make(Pool *pool, const ChartRequest *request, const Results *results) {
    Drawing drawing = {.name = request->name};
    Pool scratch = {0};
    Results picked = *results;
    picked.points.count = 0;
    FOR_EACH(point, results->points) {
        if (selector_picks(request->where, NULL, &point->coordinates)) {
            LIST_ADD(&scratch, picked.points, *point);
            drawing.failed_points += point->status != 0;
        }
    }
    SeriesRequest series = request->series;
    series.whole = results;
    Chart chart = request->chart;
    chart.title = chart.title != NULL ? chart.title : results->title;
    chart.note = describe_common(&scratch, request, &picked);
    if (chart.kind->feed == NULL || strcmp(series.x, "ces") != 0 || series.relative_to != NULL ||
        request->show_published) {
        chart.series = &series;
    }
    drawing.drawn = draw_formats(&scratch, &drawing, chart, &picked);
    pool_free(&scratch);
    pool_text(pool, &drawing.script);
    pool_text(pool, &drawing.data);
    for (int format = 0; format < PICTURE_FORMAT_COUNT; format++) {
        layout_declare_size(&chart.layout, &drawing.pictures[format]);
        pool_text(pool, &drawing.pictures[format]);
    }
    return drawing;
}

static bool check_coordinate(Pool *pool, const Results *results, const char *x, Problem *problem) {
    FOR_EACH(point, results->points) {
        if (coordinate_of(&point->coordinates, x) == NULL) {
            Texts keys = {0};
            FOR_EACH(coordinate, point->coordinates) {
                LIST_ADD(pool, keys, coordinate->key);
            }
            return problem_set(problem, STATUS_USAGE,
                               "--x: these results do not vary '%s'; their points go by: %s", x,
                               texts_join(pool, keys, ", "));
        }
    }
    return true;
}

/* As in a panel of values, a figure hides a statistic of the same name. */
static const char *quantity_named(Pool *pool, const Results *results, const char *name) {
    const char *figure = pool_format(pool, FIGURE_PREFIX "%s", name);
    FOR_EACH(point, results->points) {
        if (!isnan(quantity_at(point, figure).mean)) {
            return figure;
        }
    }
    return name;
}

bool drawing_against(Buffer *picture, Chart chart, const char *x, const Results *results,
                     Problem *problem) {
    if (x == NULL || strcmp(x, "ces") == 0) {
        return chart_draw(picture, &chart, results, problem);
    }
    Pool pool = {0};
    const char *of =
        chart.names != NULL ? quantity_named(&pool, results, chart.names) : chart.kind->quantity;
    const ChartRequest request = {.series = {.of = of, .x = x, .whole = results}};
    chart.series = &request.series;
    chart.note = describe_common(&pool, &request, results);
    const bool drawn = check_coordinate(&pool, results, x, problem) &&
                       chart_draw(picture, &chart, results, problem);
    pool_free(&pool);
    return drawn;
}
