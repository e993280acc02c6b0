/* Import sets: a library's name, within any number of only, except, prefix and rename.
 * Call these inside an ordered operation. */
#pragma once

#include "interp/compile/catalogue.h"

Declaration *library_of_import_set(Context *cx, Value set);

/* A new environment, ready for the library's body to run in. */
Value make_body_environment(Context *cx, const Declaration *library);

/* `home` is where the library's body has run. It is #f for a shipped library without one, which
 * only lists built-in names; those are not compiled until they are mentioned. */
void bind_import_set(Context *cx, Value environment, Value set, const Declaration *library,
                     Value home);
