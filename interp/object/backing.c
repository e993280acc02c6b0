/* The program's space gets its memory a huge page at a time. Its start and the compiler's space get
 * theirs in granules, which keeps a small run small. */
#include "interp/object/backing.h"

#include "interp/object/heap.h"
#include "sim/host/segment.h"

enum {
    HUGE_PAGE_CHUNKS = HUGE_PAGE_BYTES / CHUNK_BYTES
};

static char *chunk_start(const Heap *heap, size_t index) {
    return (char *)heap->base + index * CHUNK_BYTES;
}

static bool may_be_huge(const Heap *heap, const char *page) {
    return page - (char *)heap->base >= HUGE_PAGE_BYTES / 2 &&
           page + HUGE_PAGE_BYTES <= chunk_start(heap, heap->reserved - heap->compiler.extent);
}

static bool is_spare(const Heap *heap, const Chunk *page) {
    for (const Chunk *chunk = page; chunk < page + HUGE_PAGE_CHUNKS; chunk++) {
        const bool finished =
            heap->surveyed && chunk->state != CHUNK_COPIES && chunk->references == 0;
        if (!chunk->backed || !(chunk->state == CHUNK_FREE || finished)) {
            return false;
        }
    }
    return true;
}

/* It picks the highest, because chunks are taken from the lowest up. */
static void release_spare_page(const Heap *heap) {
    char *page = huge_page_of(chunk_start(heap, heap->program.extent));
    for (page -= HUGE_PAGE_BYTES; may_be_huge(heap, page); page -= HUGE_PAGE_BYTES) {
        Chunk *chunks = heap_chunk(heap, page);
        if (is_spare(heap, chunks)) {
            segment_release(page, HUGE_PAGE_BYTES);
            for (size_t i = 0; i < HUGE_PAGE_CHUNKS; i++) {
                chunks[i].backed = false;
            }
            return;
        }
    }
}

static void back(Context *cx, char *start, size_t bytes) {
    Arena *arena = cx->world->arena;
    Chunk *chunks = heap_chunk(cx->world->heap, start);
    const size_t count = bytes / CHUNK_BYTES;
    Problem problem;
    if (!arena_populate(arena, start, bytes, &problem) ||
        !arena_commit(arena, chunks, count * sizeof(Chunk), &problem)) {
        stop_run(cx, &problem);
    }
    for (size_t i = 0; i < count; i++) {
        chunks[i].backed = true;
    }
}

void back_chunks(Context *cx, size_t first, size_t count) {
    const Heap *heap = cx->world->heap;
    for (size_t i = first; i < first + count; i++) {
        if (heap->chunks[i].backed) {
            continue;
        }
        char *start = chunk_start(heap, i);
        if (may_be_huge(heap, huge_page_of(start))) {
            if (heap->program.extent >= THRIFT_CHUNKS) {
                release_spare_page(heap);
            }
            back(cx, huge_page_of(start), HUGE_PAGE_BYTES);
        } else {
            back(cx, start - (uintptr_t)start % GRANULE_BYTES, GRANULE_BYTES);
        }
    }
}
