/* The syntax of libraries: define-library, import, cond-expand, include and include-ci. */
#pragma once

#include "interp/compile/registry.h"

extern const Special library_specials[];

/* The library of that name, declared from its file if need be. It must exist. */
Declaration *require_library(Expander *ex, Form name);
