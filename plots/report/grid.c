/* The cells are stored row by row, so cell i is in column i % width, and cell x heads column x. */
#include "plots/report/grid.h"

#include <assert.h>
#include <stdlib.h>

#include "support/escape.h"
#include "support/memory.h"

enum {
    WRAP_COLUMNS = 32 /* A column of prose wraps only if it is wider. */
};

Buffer *grid_cell(Grid *grid, const char *text) {
    if (grid->count == grid->capacity) {
        grid->capacity = 2 * grid->capacity + 1;
        grid->cells = must_resize(grid->cells, grid->capacity, sizeof(GridCell));
    }
    GridCell *cell = &grid->cells[grid->count++];
    *cell = (GridCell){0};
    buffer_append_text(&cell->text, text);
    return &cell->text;
}

void grid_heading(Grid *grid, const char *text, bool prose) {
    grid_cell(grid, text);
    grid->cells[grid->width++].prose = prose;
}

void grid_mark_failed(Grid *grid) {
    grid->cells[(grid->count - 1) / grid->width * grid->width].failed = true;
}

static const char *text_at(const Grid *grid, size_t i) {
    return buffer_text(&grid->cells[i].text);
}

static size_t column_width(const Grid *grid, size_t x) {
    size_t widest = 0;
    for (size_t i = x; i < grid->count; i += grid->width) {
        const size_t columns = text_columns(text_at(grid, i));
        widest = columns > widest ? columns : widest;
    }
    return widest;
}

static void append_text(Buffer *out, const Grid *grid) {
    size_t *widths = must_allocate(grid->width, sizeof *widths);
    for (size_t x = 0; x < grid->width; x++) {
        widths[x] = column_width(grid, x);
    }
    for (size_t i = 0; i < grid->count; i++) {
        const size_t x = i % grid->width;
        const bool prose = grid->cells[x].prose;
        const int padding = (int)(widths[x] - text_columns(text_at(grid, i)));
        buffer_format(out, "%s%*s", x > 0 ? "  " : "", prose ? 0 : padding, "");
        text_append_line(out, text_at(grid, i));
        if (x + 1 == grid->width) {
            buffer_append_byte(out, '\n');
        } else if (prose) {
            buffer_format(out, "%*s", padding, "");
        }
    }
    free(widths);
}

typedef struct {
    const char *start;
    const char *between;
    const char *end;
    void (*escape)(Buffer *out, const char *text);
} RowStyle;

/* `from` and `to` count cells. */
static void append_rows(Buffer *out, const Grid *grid, size_t from, size_t to, RowStyle style) {
    for (size_t i = from; i < to; i++) {
        buffer_append_text(out, i % grid->width == 0 ? style.start : style.between);
        style.escape(out, text_at(grid, i));
        buffer_append_text(out, (i + 1) % grid->width == 0 ? style.end : "");
    }
}

static void append_markdown(Buffer *out, const Grid *grid) {
    const RowStyle style = {"| ", " | ", " |\n", text_append_markdown};
    append_rows(out, grid, 0, grid->width, style);
    for (size_t x = 0; x < grid->width; x++) {
        buffer_append_text(out, grid->cells[x].prose ? "|---" : "|--:");
    }
    buffer_append_text(out, "|\n");
    append_rows(out, grid, grid->width, grid->count, style);
}

static void append_latex(Buffer *out, const Grid *grid) {
    const RowStyle style = {"", " & ", " \\\\\n", text_append_latex};
    buffer_append_text(out, "\\begin{tabular}{");
    for (size_t x = 0; x < grid->width; x++) {
        const char *prose = column_width(grid, x) > WRAP_COLUMNS ? "p{14em}" : "l";
        buffer_append_text(out, grid->cells[x].prose ? prose : "r");
    }
    buffer_append_text(out, "}\n\\hline\n");
    append_rows(out, grid, 0, grid->width, style);
    buffer_append_text(out, "\\hline\n");
    append_rows(out, grid, grid->width, grid->count, style);
    buffer_append_text(out, "\\hline\n\\end{tabular}\n");
}

static void append_html_row(Buffer *out, const Grid *grid, size_t first, const char *tag,
                            const char *const *classes) {
    buffer_append_text(out, grid->cells[first].failed ? "<tr class=\"failed\">" : "<tr>");
    for (size_t x = 0; x < grid->width; x++) {
        buffer_format(out, "<%s%s>", tag, classes[x]);
        text_append_html(out, text_at(grid, first + x));
        buffer_format(out, "</%s>", tag);
    }
    buffer_append_text(out, "</tr>\n");
}

static void append_html(Buffer *out, const Grid *grid) {
    const char **classes = (const char **)must_allocate(grid->width, sizeof *classes);
    for (size_t x = 0; x < grid->width; x++) {
        const char *prose = column_width(grid, x) > WRAP_COLUMNS ? "" : " class=\"word\"";
        classes[x] = grid->cells[x].prose ? prose : " class=\"number\"";
    }
    buffer_append_text(out, "<div class=\"wide\"><table>\n<thead>");
    append_html_row(out, grid, 0, "th", classes);
    buffer_append_text(out, "</thead>\n<tbody>\n");
    for (size_t first = grid->width; first < grid->count; first += grid->width) {
        append_html_row(out, grid, first, "td", classes);
    }
    buffer_append_text(out, "</tbody>\n</table></div>\n");
    free((void *)classes);
}

void grid_finish(Buffer *out, Grid *grid, GridFormat format) {
    assert(grid->width > 0);
    switch (format) {
    case GRID_TEXT:
        append_text(out, grid);
        break;
    case GRID_CSV:
        append_rows(out, grid, 0, grid->count, (RowStyle){"", ",", "\n", text_append_csv});
        break;
    case GRID_HTML:
        append_html(out, grid);
        break;
    case GRID_MARKDOWN:
        append_markdown(out, grid);
        break;
    case GRID_LATEX:
        append_latex(out, grid);
        break;
    }
    for (size_t i = 0; i < grid->count; i++) {
        buffer_free(&grid->cells[i].text);
    }
    free(grid->cells);
    *grid = (Grid){0};
}
