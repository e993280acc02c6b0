/* Each CE allocates from a chunk of its own by advancing a pointer:
 *
 *   | allocated          | fast path        | rest of the chunk      |
 *                        ^ free             ^ limit                  ^ chunk_end
 *
 * On a machine without caches `limit` is `chunk_end`. With caches it advances in small batches,
 * and each batch is written through the cache model, so that the fast path never has to call
 * that model. A big object gets whole chunks to itself. */
#include "interp/object/allocate.h"

#include <string.h>

/* With caches, `limit` advances by this many words at a time. */
enum {
    CACHE_BATCH_WORDS = 128
};

/* Refuses, before any arithmetic can overflow, an object that no heap of this size could hold. */
static void check_size(Context *cx, size_t count, size_t item_bytes) {
    if (count > (size_t)cx->machine->heap_max_bytes / item_bytes) {
        stop_at_limit(cx,
                      "an object of %zu elements does not fit in the heap: heap.max_bytes is %lld",
                      count, (long long)cx->machine->heap_max_bytes);
    }
}

static Value *refill_compiler(Context *cx, size_t count, ChunkState state) {
    const Space *space = &cx->world->heap->compiler;
    Value *start =
        heap_take_chunks(cx, count, state == CHUNK_SMALL ? CHUNK_COMPILER : state, COMPILER_HOME);
    if (space->used >= space->collect_at) {
        heap_request_collection(cx);
    }
    return start;
}

/* Takes `count` chunks from the shared heap, and requests a collection if it is filling up. */
static Value *refill(Context *cx, size_t count, ChunkState state) {
    if (is_compiling(cx)) {
        return refill_compiler(cx, count, state);
    }
    Heap *heap = cx->world->heap;
    ce_begin_ordered(cx->ce);
    pass_lock(cx, &heap->lock, LOCK_OF_HEAP, cx->machine->cost_heap_refill);
    Value *start = heap_take_chunks(cx, count, state, cx->ce->id);
    if (heap->program.used >= heap->program.collect_at) {
        heap_request_collection(cx);
    }
    ce_end_ordered(cx->ce);
    notify_allocation(cx, count * CHUNK_WORDS);
    /* Another OS process may have mapped these pages. Reading one makes Linux map its neighbours
     * too, which writing does not. */
    (void)*(volatile const Value *)start;
    return start;
}

static bool uses_caches(const Context *cx) {
    return cx->times_accesses && has_caches(&cx->machine->hardware) && !is_compiling(cx);
}

/* The price of each word includes a hit, so only the misses are charged here. */
static void write_lines(Context *cx, const Value *start, size_t words) {
    ce_allocate_lines(cx->ce, heap_address(cx->world->heap, start), words);
}

/* Moves `limit` to the first batch boundary at or after `free`, and charges for the cache lines
 * that it passes. */
static void advance_limit(Context *cx) {
    const size_t left = (size_t)(cx->chunk_end - cx->free);
    Value *limit = cx->free + left % CACHE_BATCH_WORDS;
    if (limit > cx->limit) {
        write_lines(cx, cx->limit, (size_t)(limit - cx->limit));
    }
    cx->limit = limit;
}

Value *allocate_slowly(Context *cx, size_t words) {
    Value *start = cx->free;
    if (words > BIG_OBJECT_WORDS) {
        start = refill(cx, (words + CHUNK_WORDS - 1) / CHUNK_WORDS, CHUNK_BIG);
        if (uses_caches(cx)) {
            write_lines(cx, start, words);
        }
    } else {
        if ((size_t)(cx->chunk_end - cx->free) < words) {
            start = refill(cx, 1, CHUNK_SMALL);
            cx->limit = start;
            cx->chunk_end = start + CHUNK_WORDS;
        }
        cx->free = start + words;
        if (uses_caches(cx)) {
            advance_limit(cx);
        } else {
            cx->limit = cx->chunk_end;
        }
    }
    if (cx->machine->heap_stress) {
        cx->limit = cx->free;
        heap_request_collection(cx);
    }
    report_object(cx, start);
    return start;
}

void *allocate_object(Context *cx, Type type, size_t values_offset, size_t bytes) {
    check_size(cx, bytes, 1);
    const size_t words = (bytes + sizeof(Value) - 1) / sizeof(Value);
    const size_t raw = values_offset == bytes ? ALL_RAW : values_offset / sizeof(Value) - 1;
    Value *object = memset(allocate_words(cx, words), 0, words * sizeof(Value));
    object[0] = HEADER(type, raw, words - 1);
    return object;
}

Value make_list(Context *cx, const Value *items, size_t count) {
    Value list = NIL;
    for (size_t i = count; i > 0; i--) {
        list = cons(cx, items[i - 1], list);
    }
    return list;
}

Value make_slots(Context *cx, Type type, size_t length, Value fill) {
    check_size(cx, length, sizeof(Value));
    Vector *vector = (Vector *)allocate_words(cx, length + 1);
    vector->header = HEADER(type, 0, length);
    for (size_t i = 0; i < length; i++) {
        vector->items[i] = fill;
    }
    return object_value(vector);
}

Value make_slots_from(Context *cx, Type type, const Value *items, size_t count) {
    const Value slots = make_slots(cx, type, count, FALSE_VALUE);
    for (size_t i = 0; i < count; i++) {
        as_vector(slots)->items[i] = items[i];
    }
    return slots;
}

Value make_string(Context *cx, size_t length) {
    check_size(cx, length, sizeof(uint32_t));
    const size_t bytes = sizeof(String) + length * sizeof(uint32_t);
    String *string = allocate_object(cx, TYPE_STRING, bytes, bytes);
    string->length = length;
    return object_value(string);
}

Value make_bytevector(Context *cx, size_t length) {
    check_size(cx, length, 1);
    const size_t bytes = sizeof(Bytevector) + length;
    Bytevector *bytevector = allocate_object(cx, TYPE_BYTEVECTOR, bytes, bytes);
    bytevector->length = length;
    return object_value(bytevector);
}

Cell *make_cell(Context *cx, Value name) {
    Cell *cell = allocate_shared(cx, sizeof *cell);
    cell->header = HEADER(TYPE_CELL, ALL_RAW, 0);
    cell->value = UNBOUND;
    cell->name = name;
    ce_begin_ordered(cx->ce);
    cell->next = cx->world->cells;
    cell->index = cell->next != NULL ? cell->next->index + 1 : 0;
    cx->world->cells = cell;
    ce_end_ordered(cx->ce);
    return cell;
}
