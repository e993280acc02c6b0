/* Copies bytes from the supervisor's private memory into the arena, where CEs can read them. */
#pragma once

#include "interp/object/context.h"

/* The Buffer itself and `destination` are in the arena, but the Buffer's bytes were allocated by
 * the supervisor, so a CE may read only its length. Leaves the Buffer empty. */
void copy_from_supervisor(Context *cx, Buffer *buffer, void *destination);
