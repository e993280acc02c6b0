/* An index of the definitions in interp/lib/core. Making it reads no Lisp: there, a definition is
 * whatever starts with a parenthesis in column 0, and its name is its second word. */
#pragma once

#include "interp/object/context.h"

typedef struct {
    const char *text; /* From its parenthesis to the end of its file. */
    size_t length;
    Position position;
    const char *name;
    size_t name_length;
} LibraryEntry;

typedef struct Library {
    uint64_t gensym_count;
    size_t entry_count;
    LibraryEntry entries[];
} Library;

Library *library_create(Context *cx);

/* The whole form that defines the symbol, or #f. */
Value library_read_definition(Context *cx, Value symbol);
