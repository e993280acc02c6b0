/* The syntax of libraries: define-library, import, cond-expand, include and include-ci. */
#pragma once

#include "interp/compile/catalogue.h"

/* NULL when there is none. */
const Special *library_special_named(const char *name);

/* The library of that name, declared from its file if need be. It must exist. */
Declaration *require_library(Expander *ex, Form name);
