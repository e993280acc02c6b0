/* What the arena offers to the rest of sim/ alone. */
#pragma once

#include "sim/host/arena.h"

/* Call once every CE is gone: one may have been killed while it held the pool's lock. */
void arena_recover(Arena *arena);
