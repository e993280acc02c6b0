/* A CE's scratch blocks form a stack, linked from the newest to the oldest. */
#include "interp/object/scratch.h"

#include <stdlib.h>

#include "support/memory.h"

struct Scratch {
    Scratch *older;
    void (*finish)(void *);
    max_align_t contents[];
};

void *scratch_guarded(Context *cx, size_t bytes, void (*finish)(void *)) {
    Scratch *block = must_allocate(1, sizeof(Scratch) + bytes);
    block->older = cx->scratch;
    block->finish = finish;
    cx->scratch = block;
    return block->contents;
}

void *scratch_allocate(Context *cx, size_t bytes) {
    return scratch_guarded(cx, bytes, NULL);
}

static void finish_buffer(void *buffer) {
    buffer_free(buffer);
}

Buffer *scratch_buffer(Context *cx) {
    return scratch_guarded(cx, sizeof(Buffer), finish_buffer);
}

void scratch_release(Context *cx, const Scratch *mark) {
    while (cx->scratch != mark) {
        Scratch *block = cx->scratch;
        cx->scratch = block->older;
        if (block->finish != NULL) {
            block->finish(block->contents);
        }
        free(block);
    }
}
