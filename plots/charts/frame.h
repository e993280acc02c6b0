/* The variables for frame.gp, which lays out what all charts share: the canvas, the headings and
 * the legend. margins.gp divides the canvas among them. */
#pragma once

#include <stdint.h>

#include "support/buffer.h"
#include "support/status.h"

/* Starts a script. Its first line sets `picture_format` to the format's ending. */
void frame_begin(Buffer *script, const char *format);

/* An expression that draws as the text in every format. Use it in a label, and never for a tic,
 * whose text gnuplot takes for a format and cuts short. */
void frame_append_string(Buffer *script, const char *text);

/* gnuplot cannot measure text, so this is an estimate for Helvetica that errs on the wide side. */
double frame_text_ems(const char *line);

/* Either may be "". `width` is that of the canvas in points, or 0 if it may grow. */
void frame_append_headings(Buffer *script, const char *title, const char *subtitle, double width);

/* Entry i, counted from 1, shows line style i. After the names of the `curves` come those of up to
 * two `references`, which are plain grey lines. */
void frame_append_legend(Buffer *script, const char *const *names, size_t curves,
                         size_t references);

/* Refuses a legend too tall to draw. Call it wherever the results decide the entries. */
bool frame_check_legend(const char *const *names, size_t count, Problem *problem);

typedef struct {
    const char *name;
    uint32_t colour; /* 0xRRGGBB */
} Swatch;

/* A legend of filled areas instead. The script finds their colours in the array `swatch`. */
void frame_append_swatches(Buffer *script, const Swatch *swatches, size_t count);
/* The same, followed by entries that have no sample. */
void frame_append_noted_swatches(Buffer *script, const Swatch *swatches, size_t count,
                                 const char *const *notes, size_t note_count);

/* The size of the plotting area in points, for a chart that does not want the usual one. */
void frame_append_size(Buffer *script, double width, double height);

/* Sets a variable of the script to the text, unless that is NULL. */
void frame_append_text(Buffer *script, const char *variable, const char *text);

/* These enclose the rows that a chart of results plots as `data`. Blocks count from 0. */
void frame_begin_data(Buffer *script, const char *columns);
void frame_begin_block(Buffer *script, size_t index, const char *name);
void frame_end_data(Buffer *script);

/* Appends the script's rows of data to `data`, and everything else to `rest`. */
void frame_extract_data(const char *script, Buffer *rest, Buffer *data);
