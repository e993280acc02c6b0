/* Users' text on its way into a chart, a page, a table or a command, where it must stay text.
 * Each text_append_* function takes any bytes and appends to `out`. */
#pragma once

#include <stddef.h>

#include "support/buffer.h"

/* One line of UTF-8: control characters become spaces. */
void text_append_line(Buffer *out, const char *text);

/* Like text_append_line, then broken into lines of at most `columns`, at spaces if possible. */
void text_append_wrapped(Buffer *out, const char *text, size_t columns);

/* A gnuplot string constant of one line, with its quotes. */
void text_append_gnuplot(Buffer *out, const char *text);

/* Fit for an element's content and for a quoted attribute. */
void text_append_html(Buffer *out, const char *text);

/* One field, as RFC 4180 has it. An apostrophe precedes what a spreadsheet would evaluate. */
void text_append_csv(Buffer *out, const char *text);

/* One line, fit for a cell of a table. */
void text_append_markdown(Buffer *out, const char *text);
void text_append_latex(Buffer *out, const char *text);

/* To four significant digits, or to the unit if that is more. */
void text_append_rounded(Buffer *out, double number);

/* Whether the text can be a file's stem that needs no quoting anywhere. */
bool text_is_file_name(const char *text);

/* One word of a POSIX shell. */
void text_append_shell(Buffer *out, const char *text);

/* The width on a terminal, where East Asian characters take two columns. */
size_t text_columns(const char *text);

/* The file's name without its directory and its ending. */
void text_append_stem(Buffer *out, const char *path);
