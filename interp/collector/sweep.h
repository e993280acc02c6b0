/* The end of a collection, which one CE sees to alone. */
#pragma once

#include "interp/object/context.h"

/* Frees whatever the tracing did not reach, and clears the marks. */
void sweep(World *world);
