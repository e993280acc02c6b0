/* The last phase of a collection. One CE runs it, after all tracing, at no simulated cost. */
#pragma once

#include "interp/object/context.h"

/* Frees whatever the tracing did not reach, and clears the marks. */
void sweep(World *world);
