/* A world with one CE in the caller's own OS process, for reading and compiling. It runs no
 * PaiLisp, and its host has no files. */
#pragma once

#include "interp/object/context.h"

typedef void Work(Context *cx, void *argument);

/* Calls `work` in a new world whose program is the input. A limit that would end a run ends it. */
void with_world(const uint8_t *data, size_t size, Work *work);

/* Calls `work` as the VM calls a primitive. Returns false if it raised an error. */
bool attempt(Context *cx, Work *work, void *argument);
