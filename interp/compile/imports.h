/* Import sets: a library's name, within any number of only, except, prefix and rename.
 * Call these inside an ordered operation. */
#pragma once

#include "interp/compile/registry.h"

Declaration *library_of_import_set(Context *cx, Value set);

/* A new environment, ready for the library's body to run in. */
Value make_body_environment(Context *cx, const Declaration *library);

/* Binds the set's names in `environment`. `instance` is the environment where the library's body
 * has run, or #f for a shipped library that has no body and only lists built-in names. Those are
 * not compiled until they are mentioned. */
void bind_import_set(Context *cx, Value environment, Value set, const Declaration *library,
                     Value instance);
