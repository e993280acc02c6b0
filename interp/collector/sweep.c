/* From-space chunks become free, and to-space chunks become ordinary ones. Big objects and code are
 * freed unless they are marked. */
#include "interp/collector/sweep.h"

#include <string.h>

#include "interp/object/heap.h"
#include "interp/vm/code.h"

static void free_chunks(Heap *heap, size_t start, size_t count, bool poison) {
    for (size_t i = start; i < start + count; i++) {
        heap->chunks[i].state = CHUNK_FREE;
    }
    heap_space(heap, heap->chunks[start].home)->used -= count;
    if (poison) {
        /* A reference that the collector missed then fails at once. */
        memset(heap->base + start * CHUNK_WORDS, 0xf9, count * CHUNK_BYTES);
    }
}

static void sweep_chunks(Heap *heap, size_t start, size_t end, bool poison) {
    for (size_t i = start; i < end; i++) {
        Chunk *chunk = &heap->chunks[i];
        if (chunk->state == CHUNK_COPIES) {
            chunk->state = chunk->home == COMPILER_HOME ? CHUNK_COMPILER : CHUNK_SMALL;
        } else if (chunk->state == CHUNK_SMALL || chunk->state == CHUNK_COMPILER ||
                   (chunk->state == CHUNK_BIG && !atomic_exchange(&chunk->marked, false))) {
            free_chunks(heap, i, chunk->run, poison);
        }
    }
}

void sweep(World *world) {
    Heap *heap = world->heap;
    const bool poison = world->machine->heap_stress;
    heap->surveyed = false;
    sweep_chunks(heap, 0, heap->program.extent, poison);
    sweep_chunks(heap, heap->reserved - heap->compiler.extent, heap->reserved, poison);
    Code **link = &world->codes;
    while (*link != NULL) {
        Code *code = *link;
        /* A profile's detours point into code, and are never freed. */
        if (atomic_exchange(&code->marked, false) || world->line_meter != NULL) {
            link = &code->next;
        } else {
            *link = code->next;
            arena_free(world->arena, code, code->bytes);
        }
    }
}
