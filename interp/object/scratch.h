/* Scratch memory: host memory that is freed when the running primitive returns or unwinds, so
 * that raising an error leaks nothing. It costs no simulated time. */
#pragma once

#include "interp/object/context.h"

typedef struct Scratch Scratch;

/* Zero-filled. */
void *scratch_allocate(Context *cx, size_t bytes) __attribute__((returns_nonnull));

/* An empty buffer. It also serves as a growing array or stack of any type. */
Buffer *scratch_buffer(Context *cx) __attribute__((returns_nonnull));

/* Zero-filled memory that is passed to `finish` before it is freed. */
void *scratch_guarded(Context *cx, size_t bytes, void (*finish)(void *))
    __attribute__((returns_nonnull));

/* Frees all that was taken since `cx->scratch` was `mark`. */
void scratch_release(Context *cx, const Scratch *mark);
