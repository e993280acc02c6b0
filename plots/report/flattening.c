/* A sentence is put together as plain text, and escaped as a whole. */
#include "plots/report/flattening.h"

#include "support/escape.h"
#include "traces/analyse/verdict.h"
#include "traces/read/members.h"

bool ends_speedup_curve(const ChartRequest *chart, const Results *results, const Point *point) {
    const SeriesRequest *series = &chart->series;
    const char *quantity = series->of != NULL ? series->of : chart->chart.kind->quantity;
    if (quantity == NULL || strcmp(quantity, "speedup") != 0 || strcmp(series->x, "ces") != 0 ||
        series->relative_to != NULL || point->ces == 1) {
        return false;
    }
    const Point *end = results->points.items + results->points.count;
    for (const Point *later = point + 1; later < end && point_continues_curve(later - 1, later);
         later++) {
        if (selector_picks(chart->where, NULL, &later->coordinates)) {
            return false;
        }
    }
    return selector_picks(chart->where, NULL, &point->coordinates);
}

static const json_t *causes_of(const Point *point) {
    return json_object_get(point->diagnosis, "scaling");
}

/* What follows the curve's name. The causes explain the speedup over one CE, so a curve with
 * another baseline is given both. */
static const char *verdict(Pool *pool, const Results *results, const Point *point) {
    const char *error = member_text(point->diagnosis, "error", NULL);
    if (error != NULL) {
        return pool_format(pool, " has no diagnosis on %u CEs: %s.", point->ces, error);
    }
    const double speedup = member_number(point->diagnosis, "speedup");
    const double over_serial = member_number(point->diagnosis, "speedup_over_serial");
    const char *figures =
        results->baseline == BASELINE_SEQUENTIAL && over_serial > 0
            ? pool_format(pool, "%.2fx on %u CEs over the serial program, and %.2fx over one CE",
                          over_serial, point->ces, speedup)
            : pool_format(pool, "%.2fx on %u CEs", speedup, point->ces);
    if (json_array_size(causes_of(point)) > 0) {
        return pool_format(pool, " reaches %s.", figures);
    }
    return speedup >= NEARLY_LINEAR * point->ces
               ? pool_format(pool, " does not flatten: it reaches %s.", figures)
               : pool_format(pool, " reaches %s. No one cause keeps it from %ux.", figures,
                             point->ces);
}

static const char *speedup_without(Pool *pool, const json_t *cause) {
    return pool_format(pool, "%s%.2fx",
                       json_is_true(json_object_get(cause, "bound")) ? "up to " : "",
                       member_number(cause, "speedup"));
}

/* ---- For the page ---- */

static void append_cause(Pool *pool, Buffer *out, const Results *results, const json_t *cause) {
    const char *at = member_text(cause, "at", NULL);
    buffer_append_text(out, "<li>");
    text_append_html(
        out, pool_format(pool, "Limited by %s: %s. Without that, the speedup%s would be %s. %s",
                         member_text(cause, "cause", ""), member_text(cause, "meaning", ""),
                         results->baseline == BASELINE_SEQUENTIAL ? " over one CE" : "",
                         speedup_without(pool, cause), member_text(cause, "advice", "")));
    if (at != NULL) {
        buffer_append_text(out, "<pre>");
        text_append_html(out, pool_format(pool, "%s\n%s", at, member_text(cause, "text", "")));
        buffer_append_text(out, "</pre>");
    }
    buffer_append_text(out, "</li>\n");
}

static void append_curve(Pool *pool, Buffer *out, const Results *results, const Point *point) {
    const json_t *causes = causes_of(point);
    buffer_append_text(out, "<p><strong>");
    text_append_html(out, point->curve);
    buffer_append_text(out, "</strong>");
    text_append_html(out, verdict(pool, results, point));
    buffer_append_text(out, "</p>\n");
    if (json_array_size(causes) > 0) {
        buffer_append_text(out, "<ul>\n");
        for (size_t i = 0; i < json_array_size(causes); i++) {
            append_cause(pool, out, results, json_array_get(causes, i));
        }
        buffer_append_text(out, "</ul>\n");
    }
}

void flattening_append_html(Buffer *out, const ChartRequest *chart, const Results *results) {
    Pool pool = {0};
    Buffer curves = {0};
    FOR_EACH(point, results->points) {
        if (point->diagnosis != NULL && ends_speedup_curve(chart, results, point)) {
            append_curve(&pool, &curves, results, point);
        }
    }
    if (curves.length > 0) {
        buffer_format(out,
                      "<div class=\"flattening\">\n%s<p class=\"method\">Each curve's last point "
                      "was run again%s with each plausible cause removed, as by <code>paisim "
                      "explain</code>. &ldquo;Up to&rdquo; marks a bound, for a cause that no "
                      "rerun can remove.</p>\n</div>\n",
                      buffer_text(&curves),
                      results_seed_count(results) > 1 ? ", with the first seed only," : "");
    }
    buffer_free(&curves);
    pool_free(&pool);
}

/* ---- For a terminal ---- */

void flattening_append_lines(Buffer *out, const Results *results) {
    Pool pool = {0};
    FOR_EACH(point, results->points) {
        if (point->diagnosis == NULL) {
            continue;
        }
        const json_t *first = json_array_get(causes_of(point), 0);
        text_append_line(out, point->curve);
        text_append_line(out, verdict(&pool, results, point));
        if (first != NULL) {
            const char *at = member_text(first, "at", NULL);
            text_append_line(out,
                             pool_format(&pool, " Main limit: %s%s%s (%s if fixed).",
                                         member_text(first, "cause", ""), at != NULL ? " at " : "",
                                         at != NULL ? at : "", speedup_without(&pool, first)));
        }
        buffer_append_byte(out, '\n');
    }
    pool_free(&pool);
}
