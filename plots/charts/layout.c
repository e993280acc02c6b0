/* Only numbers and fixed words go from the user's choices into the script. */
#include "plots/charts/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "support/words.h"

enum {
    POINTS_PER_INCH = 72,
    MIN_INCHES = 1,
    MAX_INCHES = 40,
};

/* An index into these has a bit for each logarithmic axis. */
static const char scales[] = "none|x|y|xy";
enum {
    LOG_X = 1,
    LOG_Y = 2,
};

static const char places[] = "none|right|below|top-left|top-right|bottom-left|bottom-right";
enum {
    FIRST_CORNER = 3
};

typedef struct {
    double first;
    double second;
} Pair;

static bool read_half(const char *text, double *number) {
    *number = (double)NAN;
    return *text == '\0' || words_to_real(text, number);
}

/* A half that is left out is NaN. Both are if the text is not a pair. */
static Pair read_pair(const char *text, const char *separators) {
    char *copy = must_copy_text(text != NULL ? text : "");
    char *second = copy;
    const char *first = strsep(&second, separators);
    Pair pair;
    if (second == NULL || !read_half(first, &pair.first) || !read_half(second, &pair.second)) {
        pair = (Pair){(double)NAN, (double)NAN};
    }
    free(copy);
    return pair;
}

static bool is_side(double inches) {
    return inches >= MIN_INCHES && inches <= MAX_INCHES;
}

static bool check_size(const Layout *layout, Problem *problem) {
    const Pair size = read_pair(layout->size, "xX");
    return layout->size == NULL || (is_side(size.first) && is_side(size.second)) ||
           problem_set(problem, STATUS_USAGE,
                       "must be WIDTHxHEIGHT in inches from %d to %d, such as 3.3x2.2, not '%s'",
                       MIN_INCHES, MAX_INCHES, layout->size);
}

static int log_axes(const Layout *layout) {
    return layout->log != NULL ? choices_find(scales, layout->log) : 0;
}

static bool check_log(const Layout *layout, Axes axes, Problem *problem) {
    const int chosen = log_axes(layout);
    if (chosen < 0) {
        return problem_set(problem, STATUS_USAGE, "must be x, y, xy or none, not '%s'",
                           layout->log);
    }
    if (axes == AXES_ROWS && chosen != 0) {
        return problem_set(problem, STATUS_USAGE,
                           "must be none for this kind of chart, whose areas show shares");
    }
    return axes != AXES_OVER_TIME || (chosen & LOG_X) == 0 ||
           problem_set(problem, STATUS_USAGE,
                       "must be y or none for this kind of chart, whose time is linear");
}

static bool check_range(const Layout *layout, Axes axes, Problem *problem) {
    if (layout->y_range == NULL) {
        return true;
    }
    if (axes == AXES_ROWS) {
        return problem_set(problem, STATUS_USAGE,
                           "is not for this kind of chart, which has rows and no vertical scale");
    }
    const Pair range = read_pair(layout->y_range, ":");
    if (!(fmax(fabs(range.first), fabs(range.second)) <= 1e100) || range.first >= range.second) {
        return problem_set(problem, STATUS_USAGE,
                           "must be LOW:HIGH with LOW below HIGH, such as 0:8, 1: or :8, not '%s'",
                           layout->y_range);
    }
    /* The logarithmic scale of processes over time has room for 0. */
    const double least = fmin(range.first, range.second);
    if (axes == AXES_OVER_TIME) {
        return least >= 0 || problem_set(problem, STATUS_USAGE, "cannot go below 0 processes");
    }
    return (log_axes(layout) & LOG_Y) == 0 || least > 0 ||
           problem_set(problem, STATUS_USAGE, "must lie above 0 on a logarithmic axis");
}

static bool check_legend(const Layout *layout, Axes axes, Problem *problem) {
    const int place = layout->legend != NULL ? choices_find(places, layout->legend) : 0;
    if (place < 0) {
        return problem_set(problem, STATUS_USAGE,
                           "must be right, below, top-left, top-right, bottom-left, bottom-right "
                           "or none, not '%s'",
                           layout->legend);
    }
    return axes != AXES_ROWS || place < FIRST_CORNER ||
           problem_set(problem, STATUS_USAGE,
                       "must be right, below or none for this kind of chart, which has no free "
                       "corner");
}

const char *layout_check(const Layout *layout, Axes axes, Problem *problem) {
    if (!check_size(layout, problem)) {
        return "size";
    }
    if (!check_log(layout, axes, problem)) {
        return "log";
    }
    if (!check_range(layout, axes, problem)) {
        return "y_range";
    }
    return check_legend(layout, axes, problem) ? NULL : "legend";
}

/* gnuplot's canvases are whole points. Rounding down keeps a chart within its column. */
static double to_points(double inches) {
    return floor(inches * POINTS_PER_INCH + 1e-6);
}

double layout_width(const Layout *layout) {
    return layout->size != NULL ? to_points(read_pair(layout->size, "xX").first) : 0;
}

void layout_append(Buffer *script, const Layout *layout) {
    if (layout->size != NULL) {
        buffer_format(script, "chosen_width = %.0f\nchosen_height = %.0f\n", layout_width(layout),
                      to_points(read_pair(layout->size, "xX").second));
    }
    const Pair range = read_pair(layout->y_range, ":");
    if (!isnan(range.first)) {
        buffer_format(script, "chosen_low = %.15e\n", range.first);
    }
    if (!isnan(range.second)) {
        buffer_format(script, "chosen_high = %.15e\n", range.second);
    }
    if (layout->log != NULL) {
        buffer_format(script, "chosen_log_x = %d\nchosen_log_y = %d\n",
                      (log_axes(layout) & LOG_X) != 0, (log_axes(layout) & LOG_Y) != 0);
    }
    if (layout->legend != NULL) {
        const int place = choices_find(places, layout->legend);
        const char *name = places;
        for (int i = 0; i < place; i++) {
            name = strchr(name, '|') + 1;
        }
        buffer_format(script, "chosen_legend = \"%.*s\"\n", (int)strcspn(name, "|"), name);
    }
}

static void insert(Buffer *picture, size_t offset, const char *bytes, size_t length) {
    buffer_append(picture, bytes, length);
    memmove(picture->bytes + offset + length, picture->bytes + offset,
            picture->length - length - offset);
    memcpy(picture->bytes + offset, bytes, length);
}

/* Without a unit, an SVG's first width and height would be in pixels of 1/96 inch. */
static void add_unit(Buffer *svg, const char *attribute) {
    const char *found = strstr(svg->bytes, attribute);
    if (found != NULL) {
        const char *number = found + strlen(attribute);
        insert(svg, (size_t)(number - svg->bytes) + strcspn(number, "\""), "pt", 2);
    }
}

void layout_declare_size(const Layout *layout, Buffer *picture) {
    /* A PNG chunk, with its checksum, that says 11339 dots a metre, which is 288 an inch. */
    static const char density[] = "\0\0\0\x09pHYs\0\0\x2C\x4B\0\0\x2C\x4B\x01\xA5\x3D\x96\xA9";
    static const size_t png_header_bytes = 33;
    if (layout->size == NULL || picture->length < png_header_bytes) {
        return;
    }
    if (strncmp(picture->bytes, "\x89PNG", 4) == 0) {
        insert(picture, png_header_bytes, density, sizeof density - 1);
    } else if (strncmp(picture->bytes, "<?xml", 5) == 0) {
        add_unit(picture, "width=\"");
        add_unit(picture, "height=\"");
    }
}
