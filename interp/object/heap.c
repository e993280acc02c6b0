/* Hands out chunks, and decides when the next collection is due. interp/collector does the
 * collecting. */
#include "interp/object/heap.h"

#include "interp/object/backing.h"

enum {
    COMMIT_CHUNKS = 16,
    REGION_ALIGNMENT = 1 << 16,
};

/* The compiler may allocate this many chunks between collections. More brings one forward. */
enum {
    COMPILER_CHUNKS = 1024
};

/* Room for a full heap, an object as big again, copies of both, partly used chunks, and the
 * compiler. */
static size_t wanted_chunks(const Machine *machine) {
    return 5 * (size_t)machine->heap_max_bytes / CHUNK_BYTES + 16 * (size_t)MAX_CES +
           2 * (size_t)COMPILER_CHUNKS;
}

size_t heap_region_bytes(const Machine *machine) {
    return wanted_chunks(machine) * (CHUNK_BYTES + sizeof(Chunk)) + 4 * (size_t)REGION_ALIGNMENT;
}

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

Heap *heap_create(Arena *arena, const Machine *machine, Problem *problem) {
    Heap *heap = arena_allocate(arena, sizeof *heap, problem);
    if (heap == NULL) {
        return NULL;
    }
    const size_t room = larger(arena_region_room(arena), 2 * (size_t)REGION_ALIGNMENT);
    const size_t fitting = (room - 2 * (size_t)REGION_ALIGNMENT) / (CHUNK_BYTES + sizeof(Chunk));
    const size_t chunks = fitting < wanted_chunks(machine) ? fitting : wanted_chunks(machine);
    *heap = (Heap){.reserved = chunks / COMMIT_CHUNKS * COMMIT_CHUNKS};
    heap->base = arena_reserve(arena, heap->reserved * CHUNK_BYTES);
    heap->chunks = arena_reserve(arena, heap->reserved * sizeof(Chunk));
    heap_plan_collection(heap, machine, 0);
    return heap;
}

static void plan_space(Space *space, size_t collect_at) {
    space->collect_at = collect_at;
    space->next_single = 0;
    space->next_run = 0;
}

void heap_plan_collection(Heap *heap, const Machine *machine, size_t traced_words) {
    const size_t used = heap->program.used;
    const size_t most = (size_t)machine->heap_max_bytes / CHUNK_BYTES;
    const size_t room =
        larger((size_t)machine->heap_initial_bytes / CHUNK_BYTES, 2 * traced_words / CHUNK_WORDS);
    const size_t wanted = used + room < most ? used + room : most;
    /* Every CE must get to fill a chunk, or a big machine would do nothing but collect. */
    plan_space(&heap->program, larger(wanted, used + 4 * (size_t)machine->hardware.processors));
    plan_space(&heap->compiler, 2 * heap->compiler.used + COMPILER_CHUNKS);
}

void heap_is_full(Context *cx) {
    stop_at_limit(cx, "the heap is full: heap.max_bytes is %lld",
                  (long long)cx->machine->heap_max_bytes);
}

void heap_check_compiler_space(Context *cx) {
    const size_t most = (size_t)cx->machine->heap_max_bytes / CHUNK_BYTES + 2 * COMPILER_CHUNKS;
    if (cx->world->heap->compiler.used > most) {
        heap_is_full(cx);
    }
}

/* Where in the region a run begins, given its distance from the space's own end. */
static size_t first_chunk(const Heap *heap, const Space *space, size_t start, size_t count) {
    return space == &heap->compiler ? heap->reserved - start - count : start;
}

static void commit_up_to(Context *cx, Space *space, size_t end) {
    Heap *heap = cx->world->heap;
    Arena *arena = cx->world->arena;
    const size_t count = (end - space->extent + COMMIT_CHUNKS - 1) / COMMIT_CHUNKS * COMMIT_CHUNKS;
    Problem problem;
    if (heap->program.extent + heap->compiler.extent + count > heap->reserved) {
        if (!arena_is_whole(arena, "the heap", &problem)) {
            stop_run(cx, &problem);
        }
        heap_is_full(cx);
    }
    const size_t first = first_chunk(heap, space, space->extent, count);
    if (!arena_commit(arena, heap->chunks + first, count * sizeof(Chunk), &problem)) {
        stop_run(cx, &problem);
    }
    space->extent += count;
}

/* The first free run from `from` on. It may extend past the space's extent. */
static size_t find_run(const Heap *heap, const Space *space, size_t from, size_t count) {
    size_t start = from;
    for (size_t i = from; i < space->extent && i < start + count; i++) {
        if (heap->chunks[first_chunk(heap, space, i, 1)].state != CHUNK_FREE) {
            start = i + 1;
        }
    }
    return start;
}

Value *heap_take_chunks(Context *cx, size_t count, ChunkState state, uint32_t home) {
    Heap *heap = cx->world->heap;
    Space *space = heap_space(heap, home);
    size_t *next = count == 1 ? &space->next_single : &space->next_run;
    const size_t start = find_run(heap, space, *next, count);
    if (start + count > space->extent) {
        commit_up_to(cx, space, start + count);
    }
    const size_t first = first_chunk(heap, space, start, count);
    for (size_t i = first; i < first + count; i++) {
        heap->chunks[i].state = (uint8_t)(i == first ? state : CHUNK_BIG_REST);
        heap->chunks[i].home = (uint16_t)home;
    }
    back_chunks(cx, first, count);
    heap->chunks[first].run = (uint32_t)count;
    *next = start + count;
    space->used += count;
    if (state == CHUNK_COPIES && home != COMPILER_HOME) {
        /* The collector's writes bypass the cache model, so cached lines of this chunk would be
         * stale. */
        memory_forget(cx->ce, first * CHUNK_WORDS, count * CHUNK_WORDS);
    }
    return heap->base + first * CHUNK_WORDS;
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
    return chunk < self->program.extent ? self->chunks[chunk].home : 0;
}
