/* Reads a table as spreadsheets and people save it. The fields of a file are separated by tabs,
 * semicolons or commas, and may be in double quotes. */
#pragma once

#include "support/texts.h"

typedef struct {
    size_t line;
    Texts fields; /* Without the spaces around them. The last is never empty. */
} CsvRow;

typedef LIST(CsvRow) CsvRows;

/* Leaves out empty rows, lines that begin with '#', and Excel's "sep=" line. A failure has
 * STATUS_USAGE. */
bool csv_read(Pool *pool, const char *path, CsvRows *rows, Problem *problem);
