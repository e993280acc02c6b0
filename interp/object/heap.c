/* Hands out chunks, and decides when the next collection is due. interp/collector does the
 * collecting. */
#include "interp/object/heap.h"

enum {
    COMMIT_CHUNKS = 16,
    REGION_ALIGNMENT = 1 << 16,
};

/* Room for a full heap, an object as big again, copies of both, and partly used chunks. */
static size_t reserved_chunks(const Machine *machine) {
    const size_t chunks = 5 * (size_t)machine->heap_max_bytes / CHUNK_BYTES + 16 * (size_t)MAX_CES;
    return chunks / COMMIT_CHUNKS * COMMIT_CHUNKS;
}

size_t heap_region_bytes(const Machine *machine) {
    return reserved_chunks(machine) * (CHUNK_BYTES + sizeof(Chunk)) + 4 * (size_t)REGION_ALIGNMENT;
}

Heap *heap_create(Arena *arena, const Machine *machine, Problem *problem) {
    Heap *heap = arena_allocate(arena, sizeof *heap, problem);
    if (heap == NULL) {
        return NULL;
    }
    *heap = (Heap){.reserved = reserved_chunks(machine)};
    heap->base = arena_reserve(arena, heap->reserved * CHUNK_BYTES);
    heap->chunks = arena_reserve(arena, heap->reserved * sizeof(Chunk));
    heap_plan_collection(heap, machine, 0);
    return heap;
}

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

void heap_plan_collection(Heap *heap, const Machine *machine, size_t traced_words) {
    const size_t most = (size_t)machine->heap_max_bytes / CHUNK_BYTES;
    const size_t room =
        larger((size_t)machine->heap_initial_bytes / CHUNK_BYTES, 2 * traced_words / CHUNK_WORDS);
    const size_t wanted = heap->used + room < most ? heap->used + room : most;
    /* Every CE must get to fill a chunk, or a big machine would do nothing but collect. */
    heap->collect_at = larger(wanted, heap->used + 4 * (size_t)machine->hardware.processors);
    heap->next_single = 0;
    heap->next_run = 0;
}

void heap_is_full(Context *cx) {
    stop_at_limit(cx, "the heap is full: heap.max_bytes is %lld",
                  (long long)cx->machine->heap_max_bytes);
}

static void commit_up_to(Context *cx, size_t end) {
    Heap *heap = cx->world->heap;
    if (end > heap->reserved) {
        heap_is_full(cx);
    }
    const size_t start = heap->committed;
    const size_t count = (end - start + COMMIT_CHUNKS - 1) / COMMIT_CHUNKS * COMMIT_CHUNKS;
    Arena *arena = cx->world->arena;
    Problem problem;
    if (!arena_commit(arena, heap->base + start * CHUNK_WORDS, count * CHUNK_BYTES, &problem) ||
        !arena_commit(arena, heap->chunks + start, count * sizeof(Chunk), &problem)) {
        stop_run(cx, &problem);
    }
    heap->committed += count;
}

/* The first free run from `from` on. It may extend past the committed chunks. */
static size_t find_run(const Heap *heap, size_t from, size_t count) {
    size_t start = from;
    for (size_t i = from; i < heap->committed && i < start + count; i++) {
        if (heap->chunks[i].state != CHUNK_FREE) {
            start = i + 1;
        }
    }
    return start;
}

Value *heap_take_chunks(Context *cx, size_t count, ChunkState state, uint32_t home) {
    Heap *heap = cx->world->heap;
    size_t *next = count == 1 ? &heap->next_single : &heap->next_run;
    const size_t start = find_run(heap, *next, count);
    if (start + count > heap->committed) {
        commit_up_to(cx, start + count);
    }
    for (size_t i = start; i < start + count; i++) {
        heap->chunks[i].state = (uint8_t)(i == start ? state : CHUNK_BIG_REST);
        heap->chunks[i].home = (uint16_t)home;
    }
    heap->chunks[start].run = (uint32_t)count;
    *next = start + count;
    heap->used += count;
    heap->reached = larger(heap->reached, start + count);
    if (state == CHUNK_COPIES) {
        /* The collector's writes bypass the cache model, so cached lines of this chunk would be
         * stale. */
        memory_forget(cx->ce, start * CHUNK_WORDS, count * CHUNK_WORDS);
    }
    return heap->base + start * CHUNK_WORDS;
}

void heap_request_collection(Context *cx) {
    ce_begin_ordered(cx->ce);
    cx->world->heap->collection_wanted = true;
    ce_interrupt(cx->ce, cx->ce);
    ce_end_ordered(cx->ce);
}

uint32_t heap_home(const void *heap, uint64_t address) {
    const Heap *self = heap;
    const uint64_t chunk = address / CHUNK_WORDS;
    return chunk < self->committed ? self->chunks[chunk].home : 0;
}

const Cell *cell_at(const World *world, uint64_t address) {
    const Cell *cell = world->cells;
    while (cell != NULL && cell_address(world->heap, cell) != address) {
        cell = cell->next;
    }
    return cell;
}

void access_words(Context *cx, uint64_t address, size_t words, Access access) {
    if (cx->orders_accesses) {
        announce_step(cx, (Step){access == ACCESS_WRITE ? STEP_WRITE : STEP_READ, address, words});
        ce_begin_ordered(cx->ce);
        ce_end_ordered(cx->ce);
    }
    ce_access(cx->ce, address, words, access);
}

void access_object(Context *cx, const void *place, size_t bytes, Access access) {
    const size_t words = (bytes + sizeof(Value) - 1) / sizeof(Value);
    if (words > 0 && heap_contains(cx->world->heap, place)) {
        access_words(cx, heap_address(cx->world->heap, place), words, access);
    }
}
