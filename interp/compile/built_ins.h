/* The system environment: special forms, primitives and interp/lib/core. A name enters it when it
 * is first mentioned, so a run compiles only the library procedures that it may call.
 * Call these inside an ordered operation. */
#pragma once

#include "interp/object/context.h"

/* Makes the system and user environments, unless they exist. */
void prepare_environments(Context *cx);

/* New environments that see the public built-in names, or only the keywords among them. Each has
 * cells of its own, so nothing done in one changes the library. */
Value make_standard_environment(Context *cx);
Value make_keyword_environment(Context *cx);

/* For a library shipped inside paisim. It also sees the private names, which start with %. */
Value make_shipped_environment(Context *cx);

/* One that sees only what is imported into it. */
Value make_empty_environment(Context *cx);
