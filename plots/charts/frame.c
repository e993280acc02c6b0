/* gnuplot neither wraps nor measures text, so both are done here, and it gets arrays of lines. */
#include "plots/charts/frame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/escape.h"
#include "support/memory.h"

enum {
    HEADING_COLUMNS = 56,
    SUBTITLE_COLUMNS = 72,
    LEGEND_COLUMNS = 36,
    LEGEND_EMS = 25, /* With its sample, a line then fits a column of 3.3 inches. */
    PRINT_FONT_POINTS = 8,
    MAX_LEGEND_LINES = 300, /* Cairo draws no PNG of over 32767 dots a side. */
};

/* Text for a gnuplot array, with one line in each element. */
typedef struct {
    Buffer elements;
    size_t count;
    double widest_ems;
} Lines;

double frame_text_ems(const char *line) {
    double ems = 0.63 * (double)text_columns(line);
    for (; *line != '\0'; line++) {
        if (strchr("mwMW@%", *line) != NULL) {
            ems += 0.4;
        } else if (*line >= 'A' && *line <= 'Z') {
            ems += 0.15;
        } else if (strchr("fijlrt .,:/-()", *line) != NULL) {
            ems -= 0.25;
        }
    }
    return ems;
}

void frame_begin(Buffer *script, const char *format) {
    buffer_format(script, "picture_format = \"%s\"\n", format);
    buffer_append_text(script, "set encoding utf8\n"
                               "ampersand = picture_format eq \"svg\" ? \"&#x26;\" : \"&\"\n"
                               "greater = picture_format eq \"svg\" ? \"&#x3E;\" : \">\"\n");
}

/* gnuplot copies "&#x" and "]]>" into an SVG as they are, and XML takes both for markup. */
void frame_append_string(Buffer *script, const char *text) {
    Buffer constant = {0};
    text_append_gnuplot(&constant, text);
    for (const char *rest = constant.bytes; *rest != '\0'; rest++) {
        if (strncmp(rest, "&#", 2) == 0) {
            buffer_append_text(script, "\" . ampersand . \"");
        } else if (*rest == '>' && rest[-1] == ']') {
            buffer_append_text(script, "\" . greater . \"");
        } else {
            buffer_append_byte(script, *rest);
        }
    }
    buffer_free(&constant);
}

static double widest_line(const char *text) {
    char *copy = must_copy_text(text);
    double widest = 0;
    for (char *rest = copy; rest != NULL;) {
        widest = fmax(widest, frame_text_ems(strsep(&rest, "\n")));
    }
    free(copy);
    return widest;
}

/* Wraps the text within both limits. Returns the width of its widest line. */
static double add_lines(Lines *lines, const char *text, size_t columns, double most_ems) {
    Buffer wrapped = {0};
    double ems = 0;
    do {
        buffer_clear(&wrapped);
        text_append_wrapped(&wrapped, text, columns--);
        ems = widest_line(buffer_text(&wrapped));
    } while (ems > most_ems && columns > 0);
    lines->widest_ems = fmax(lines->widest_ems, ems);
    char *rest = wrapped.length > 0 ? wrapped.bytes : NULL;
    while (rest != NULL) {
        const char *line = strsep(&rest, "\n");
        frame_append_string(&lines->elements, line);
        buffer_append_text(&lines->elements, ", ");
        lines->count++;
    }
    buffer_free(&wrapped);
    return ems;
}

/* Frees the lines. The array has a spare element, because gnuplot has no empty arrays. */
static void define_lines(Buffer *script, const char *name, Lines *lines) {
    buffer_format(script, "%s_lines = %zu\n%s_ems = %.2f\narray %s_text[%zu] = [%s\"\"]\n", name,
                  lines->count, name, lines->widest_ems, name, lines->count + 1,
                  buffer_text(&lines->elements));
    buffer_free(&lines->elements);
}

void frame_append_headings(Buffer *script, const char *title, const char *subtitle, double width) {
    const double ems = width > 0 ? (width - 4) / PRINT_FONT_POINTS : HUGE_VAL;
    const size_t columns = width > 0 ? (size_t)(2 * ems) : 0;
    Lines title_lines = {0};
    add_lines(&title_lines, title, width > 0 ? columns : HEADING_COLUMNS, ems);
    define_lines(script, "title", &title_lines);
    Lines subtitle_lines = {0};
    add_lines(&subtitle_lines, subtitle, width > 0 ? columns : SUBTITLE_COLUMNS, ems);
    define_lines(script, "subtitle", &subtitle_lines);
}

void frame_append_legend(Buffer *script, const char *const *names, size_t curves,
                         size_t references) {
    const size_t entries = curves + references;
    Lines lines = {0};
    Buffer widths = {0};
    buffer_format(script, "curves = %zu\nentries = %zu\narray first_line[%zu] = [", curves, entries,
                  entries + 1);
    for (size_t i = 0; i < entries; i++) {
        buffer_format(script, "%zu, ", lines.count + 1);
        buffer_format(&widths, "%.2f, ", add_lines(&lines, names[i], LEGEND_COLUMNS, LEGEND_EMS));
    }
    buffer_format(script, "%zu]\n", lines.count + 1);
    buffer_format(script, "array entry_ems[%zu] = [%s0]\n", entries + 1, buffer_text(&widths));
    buffer_free(&widths);
    define_lines(script, "legend", &lines);
}

bool frame_check_legend(const char *const *names, size_t count, Problem *problem) {
    Lines lines = {0};
    for (size_t i = 0; i < count; i++) {
        add_lines(&lines, names[i], LEGEND_COLUMNS, LEGEND_EMS);
    }
    buffer_free(&lines.elements);
    return lines.count <= MAX_LEGEND_LINES ||
           problem_set(problem, STATUS_USAGE,
                       "the legend of %zu curves would have more than %d lines; draw fewer, as "
                       "with \"where\" or \"x\" in an experiment's \"charts\"",
                       count, MAX_LEGEND_LINES);
}

void frame_append_swatches(Buffer *script, const Swatch *swatches, size_t count) {
    frame_append_noted_swatches(script, swatches, count, NULL, 0);
}

void frame_append_noted_swatches(Buffer *script, const Swatch *swatches, size_t count,
                                 const char *const *notes, size_t note_count) {
    const char **names = (const char **)must_allocate(count + note_count, sizeof *names);
    for (size_t i = 0; i < note_count; i++) {
        names[count + i] = notes[i];
    }
    buffer_format(script, "swatches = 1\narray swatch[%zu]\n", count);
    for (size_t i = 0; i < count; i++) {
        names[i] = swatches[i].name;
        buffer_format(script, "swatch[%zu] = \"#%06x\"\n", i + 1, swatches[i].colour);
    }
    frame_append_legend(script, names, count, note_count);
    free((void *)names);
}

void frame_append_size(Buffer *script, double width, double height) {
    buffer_format(script, "plot_width = %.1f\nplot_height = %.1f\n", width, height);
}

void frame_append_text(Buffer *script, const char *variable, const char *text) {
    if (text != NULL) {
        buffer_format(script, "%s = ", variable);
        frame_append_string(script, text);
        buffer_append_byte(script, '\n');
    }
}

/* The marks around a script's data. Users' text has no line ends, so it cannot imitate them. */
static const char data_start[] = "\n$data << END\n";
static const char data_end[] = "\nEND\ndata = \"$data\"\n";

void frame_begin_data(Buffer *script, const char *columns) {
    buffer_format(script, "%s# Columns: %s\n", data_start, columns);
}

void frame_begin_block(Buffer *script, size_t index, const char *name) {
    buffer_append_text(script, index > 0 ? "\n\n# " : "# ");
    text_append_gnuplot(script, name);
    buffer_append_byte(script, '\n');
}

void frame_end_data(Buffer *script) {
    buffer_append_text(script, data_end + 1);
}

void frame_extract_data(const char *script, Buffer *rest, Buffer *data) {
    const char *start = strstr(script, data_start);
    const char *rows = start + strlen(data_start);
    const char *end = strstr(rows, data_end);
    buffer_append(data, rows, (size_t)(end + 1 - rows));
    buffer_append(rest, script, (size_t)(start - script));
    buffer_append_text(rest, end + strlen(data_end));
}
