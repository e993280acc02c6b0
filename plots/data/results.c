/* Questions about points that several charts and tables ask. */
#include "plots/data/results.h"

#include <string.h>

void point_set_ces(Pool *pool, Point *point, uint32_t ces) {
    point->ces = ces;
    LIST_ADD(pool, point->coordinates, (Coordinate){"ces", .number = ces});
}

json_t *point_stats(const Point *point) {
    return point->samples.count > 0 ? point->samples.items[0].stats : NULL;
}

/* The names alone do not tell: file names that are not UTF-8 can give two curves the same one. */
bool point_continues_curve(const Point *previous, const Point *point) {
    return strcmp(previous->curve, point->curve) == 0 && previous->ces < point->ces &&
           previous->panel == point->panel;
}

const Point *results_find(const Results *results, const Selector *base, const Selector *changes) {
    FOR_EACH(point, results->points) {
        if (selector_picks(base, changes, &point->coordinates)) {
            return point;
        }
    }
    return NULL;
}

TextSet results_panels(Pool *pool, const Results *results) {
    TextSet panels = {0};
    FOR_EACH(point, results->points) {
        if (point->panel != NULL) {
            text_set_add(pool, &panels, point->panel);
        }
    }
    return panels;
}

size_t results_seed_count(const Results *results) {
    size_t most = 1;
    FOR_EACH(point, results->points) {
        most = point->samples.count > most ? point->samples.count : most;
    }
    return most;
}
