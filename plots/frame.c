#include "plots/frame.h"

#include <string.h>

#include "plots/text.h"

enum {
    HEADING_COLUMNS = 56,
    LEGEND_COLUMNS = 36,
};

/* Text that goes into a gnuplot array, a line an element. */
typedef struct {
    Buffer elements;
    size_t count;
    double widest_ems;
} Lines;

/* gnuplot cannot measure text, so this is an estimate for Helvetica that errs on the wide side. */
static double width_in_ems(const char *line) {
    double ems = 0.6 * (double)text_columns(line);
    for (; *line != '\0'; line++) {
        if (strchr("mwMW@%", *line) != NULL) {
            ems += 0.4;
        } else if (*line >= 'A' && *line <= 'Z') {
            ems += 0.15;
        } else if (strchr("fijlrt .,:/-()", *line) != NULL) {
            ems -= 0.22;
        }
    }
    return ems;
}

static void add_lines(Lines *lines, const char *text, size_t columns) {
    Buffer wrapped = {0};
    text_append_wrapped(&wrapped, text, columns);
    char *rest = wrapped.bytes;
    while (rest != NULL) {
        const char *line = strsep(&rest, "\n");
        text_append_gnuplot(&lines->elements, line);
        buffer_append_text(&lines->elements, ", ");
        lines->count++;
        const double ems = width_in_ems(line);
        if (ems > lines->widest_ems) {
            lines->widest_ems = ems;
        }
    }
    buffer_free(&wrapped);
}

/* Frees the lines. The array has a spare element, because gnuplot has no empty arrays. */
static void define_lines(Buffer *script, const char *name, Lines *lines) {
    buffer_format(script, "%s_lines = %zu\n%s_ems = %.2f\narray %s_text[%zu] = [%s\"\"]\n", name,
                  lines->count, name, lines->widest_ems, name, lines->count + 1,
                  buffer_text(&lines->elements));
    buffer_free(&lines->elements);
}

void frame_append_headings(Buffer *script, const char *title, const char *subtitle) {
    Lines title_lines = {0};
    add_lines(&title_lines, title, HEADING_COLUMNS);
    define_lines(script, "title", &title_lines);
    Lines subtitle_lines = {0};
    add_lines(&subtitle_lines, subtitle, HEADING_COLUMNS);
    define_lines(script, "subtitle", &subtitle_lines);
}

void frame_append_legend(Buffer *script, const char *const *names, size_t count,
                         const char *reference) {
    Lines lines = {0};
    buffer_format(script, "curves = %zu\narray first_line[%zu] = [", count, count + 2);
    for (size_t i = 0; i <= count; i++) {
        buffer_format(script, "%zu, ", lines.count + 1);
        add_lines(&lines, i < count ? names[i] : reference, LEGEND_COLUMNS);
    }
    buffer_format(script, "%zu]\n", lines.count + 1);
    define_lines(script, "legend", &lines);
}
