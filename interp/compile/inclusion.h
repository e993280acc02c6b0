/* Reads the files that `include` and `import` name. While the expander works on a shipped library,
 * they are embedded files and their forms get no positions. */
#pragma once

#include "interp/syntax/specials.h"

/* Resolves `path` against the directory of the file `neighbour`. The result is scratch memory. */
const char *path_beside(Context *cx, const char *neighbour, const char *path);

/* A list of the file's forms. One that cannot be read is an error at `wanted_at`. */
Value read_forms(Expander *ex, const char *path, Position wanted_at);

/* A list of the forms of all the files that the operands name. */
Value read_included(Expander *ex, const Use *use, bool fold_case);
