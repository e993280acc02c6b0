/* A parallel copier's buffers start small and double, so that little is wasted when little is live.
 * Carving one takes a compare-and-swap. Only opening a new chunk takes the heap's lock. */
#include "interp/collector/to_space.h"

enum {
    MIN_BUFFER_WORDS = 32,
    MAX_BUFFER_WORDS = 512,
};

static size_t words_left(uint64_t address) {
    return (CHUNK_WORDS - address % CHUNK_WORDS) % CHUNK_WORDS;
}

/* Takes from `min` to `max` words by compare-and-swap. Fails if too few are left. */
static bool carve(const Heap *heap, OpenChunk *open, size_t min, size_t max, CopyBuffer *buffer) {
    uint64_t address = atomic_load(open);
    while (words_left(address) >= min) {
        const size_t words = words_left(address) < max ? words_left(address) : max;
        if (atomic_compare_exchange_weak(open, &address, address + words)) {
            buffer->free = heap->base + address;
            buffer->end = buffer->free + words;
            return true;
        }
    }
    return false;
}

static CopyBuffer carve_or_open(Context *cx, OpenChunk *open, uint32_t home, size_t min,
                                size_t max) {
    Heap *heap = cx->world->heap;
    CopyBuffer buffer = {0};
    ce_charge(cx->ce, ACTIVITY_MEMORY, cx->machine->hardware.memory_test_and_set);
    if (carve(heap, open, min, max, &buffer)) {
        return buffer;
    }
    ce_begin_ordered(cx->ce);
    /* Another CE may have opened a chunk while this one waited. */
    if (!carve(heap, open, min, max, &buffer)) {
        pass_lock(cx, &heap->lock, LOCK_OF_HEAP, cx->machine->cost_heap_refill);
        buffer.free = heap_take_chunks(cx, 1, CHUNK_COPIES, home);
        buffer.end = buffer.free + max;
        atomic_store(open, heap_address(heap, buffer.end));
    }
    ce_end_ordered(cx->ce);
    return buffer;
}

/* Parallel copiers each take whole chunks in the compiler's space. Waiting for the turn would
 * change the order of the CEs, so they do so only where they really run at once. */
static Value *take_chunk(Context *cx, uint32_t home) {
    if (ce_runs_alone(cx->ce)) {
        return heap_take_chunks(cx, 1, CHUNK_COPIES, home);
    }
    ce_begin_ordered(cx->ce);
    Value *chunk = heap_take_chunks(cx, 1, CHUNK_COPIES, home);
    ce_end_ordered(cx->ce);
    return chunk;
}

Value *allocate_copy_slowly(Context *cx, CopyBuffer *buffer, OpenChunk *open, uint32_t home,
                            size_t words) {
    if (open == NULL) {
        buffer->free = take_chunk(cx, home);
        buffer->end = buffer->free + CHUNK_WORDS;
    } else if (words >= MIN_BUFFER_WORDS) {
        /* This object gets space of its own, and the buffer is kept for smaller ones. */
        return carve_or_open(cx, open, home, words, words).free;
    } else {
        const size_t doubled = buffer->carved_words + MIN_BUFFER_WORDS;
        const size_t max = doubled < MAX_BUFFER_WORDS ? doubled : MAX_BUFFER_WORDS;
        const size_t carved_words = buffer->carved_words + max;
        *buffer = carve_or_open(cx, open, home, words, max);
        buffer->carved_words = carved_words;
    }
    buffer->free += words;
    return buffer->free - words;
}
