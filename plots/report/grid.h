/* A table of text, and the formats in which it is written. Cells hold plain text, which each format
 * escapes. The first row has the headings. */
#pragma once

#include "support/buffer.h"

typedef enum {
    GRID_TEXT, /* Aligned for a terminal. */
    GRID_CSV,
    GRID_HTML,
    GRID_MARKDOWN,
    GRID_LATEX, /* A tabular that needs no package. */
} GridFormat;

typedef struct {
    Buffer text;
    bool prose;  /* Of a heading: its column is set flush left, and may wrap. */
    bool failed; /* Of a row's first cell: a page shows the row in red. */
} GridCell;

/* Start from a zeroed Grid, and add all the headings before any other cell. */
typedef struct {
    GridCell *cells;
    size_t count;
    size_t capacity;
    size_t width;
} Grid;

void grid_heading(Grid *grid, const char *text, bool prose);

/* Returns the text, to which the caller may append until the next cell is added. */
Buffer *grid_cell(Grid *grid, const char *text);

/* Marks the row that holds the latest cell. */
void grid_mark_failed(Grid *grid);

/* Appends the table in the format, and frees the grid. */
void grid_finish(Buffer *out, Grid *grid, GridFormat format);
