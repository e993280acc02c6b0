/* The registry of R7RS libraries and of the features that `cond-expand` tests. A library is looked
 * for among those already declared, then among those shipped inside paisim (interp/lib), and then
 * in a file beside the program. Call these inside an ordered operation. */
#pragma once

#include "interp/syntax/specials.h"

/* What a `define-library` declares. Its body runs when it is first imported. A TYPE_SOURCE. */
typedef struct {
    Header header;
    bool shipped;
    Value name;
    Value exports;  /* A list of (outer name . inner name). */
    Value body;     /* A list of deferred forms, its imports first. */
    Value instance; /* #f, or a promise of the environment in which the body has run. */
} Declaration;

typedef struct {
    const char *path; /* NULL when there is no such file. */
    bool shipped;
} LibraryFile;

/* The name as a relative path without an extension. A malformed name is a syntax error. */
const char *library_stem(Expander *ex, Form name);

void declare_library(Context *cx, const char *stem, const Declaration *declaration);

/* NULL when there is none. */
Declaration *declared_library(Context *cx, const char *stem);

LibraryFile find_library_file(Context *cx, const char *stem);

/* A list of symbols. */
Value feature_list(Context *cx);

/* The forms of the first clause of a `cond-expand` that applies, or the empty list. */
Value choose_by_features(Expander *ex, const Use *use);

/* Whether the datum is an identifier of that name, whatever it is bound to. */
bool is_named(Value datum, const char *name);
