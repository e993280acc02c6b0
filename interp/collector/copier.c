#include "interp/collector/copier.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

/* A copied object's first word says where it went, as a word offset above these bits. */
enum {
    MOVED_MARK = HEADER(TYPE_MOVED, 0, 0),
    MOVED_MASK = 0xffff,
    MOVED_SHIFT = 16,
};

void copier_begin(Copier *copier, Context *cx) {
    *copier = (Copier){.cx = cx, .heap = cx->world->heap};
}

void copier_end(Copier *copier) {
    free(copier->gray);
}

static inline void shade(Copier *copier, Value object) {
    if (copier->gray_count == copier->gray_capacity) {
        copier->gray_capacity = 2 * copier->gray_capacity + 256;
        copier->gray = must_resize(copier->gray, copier->gray_capacity, sizeof(Value));
    }
    copier->gray[copier->gray_count++] = object;
}

static inline Value *make_room(Copier *copier, uint32_t home, size_t words) {
    Room *room = &copier->rooms[home];
    if ((size_t)(room->end - room->free) < words) {
        room->free = heap_take_chunks(copier->cx, 1, CHUNK_COPIES, home);
        room->end = room->free + CHUNK_WORDS;
    }
    Value *start = room->free;
    room->free += words;
    return start;
}

static inline Value copy(Copier *copier, Value *object, Tag tag, uint32_t home) {
    const Value first = object[0];
    if ((first & MOVED_MASK) == MOVED_MARK) {
        return tag_pointer(copier->heap->base + (first >> MOVED_SHIFT), tag);
    }
    const size_t words = tag == TAG_PAIR ? 2 : 1 + header_words(first);
    Value *duplicate = make_room(copier, home, words);
    if (words == 2) {
        memcpy(duplicate, object, 2 * sizeof(Value));
    } else {
        memcpy(duplicate, object, words * sizeof(Value));
    }
    object[0] = heap_address(copier->heap, duplicate) << MOVED_SHIFT | MOVED_MARK;
    copier->heap_words += words;
    const Value moved = tag_pointer(duplicate, tag);
    if (tag == TAG_PAIR || header_raw(first) != ALL_RAW) {
        shade(copier, moved);
    }
    return moved;
}

static bool mark(atomic_bool *marked) {
    return !atomic_load_explicit(marked, memory_order_relaxed) && !atomic_exchange(marked, true);
}

static inline void trace(Copier *copier, Value *place) {
    const Value value = *place;
    const Tag tag = tag_of(value);
    if (tag == TAG_FIXNUM || tag == TAG_IMMEDIATE) {
        return;
    }
    Value *object = untag(value, tag);
    if (!heap_contains(copier->heap, object)) {
        if (header_type(object[0]) == TYPE_CODE && mark(&((Code *)object)->marked)) {
            shade(copier, value);
        }
        return;
    }
    Chunk *chunk = heap_chunk(copier->heap, object);
    if (chunk->state == CHUNK_SMALL) {
        *place = copy(copier, object, tag, chunk->home);
    } else if (chunk->state == CHUNK_BIG && mark(&chunk->marked)) {
        copier->heap_words += 1 + header_words(object[0]);
        shade(copier, value);
    }
}

static void trace_range(Copier *copier, Value *start, const Value *end) {
    for (Value *place = start; place < end; place++) {
        trace(copier, place);
    }
}

static void trace_contents(Copier *copier, Value value) {
    Value *object = untag(value, tag_of(value));
    if (is_pair(value)) {
        trace(copier, &object[1]);
        trace(copier, &object[0]);
    } else if (header_type(object[0]) == TYPE_CODE) {
        Code *code = (Code *)object;
        for (size_t i = 0; i < code->instruction_count; i++) {
            trace(copier, &code->instructions[i].constant);
        }
    } else if (header_raw(object[0]) != ALL_RAW) {
        trace_range(copier, object + 1 + header_raw(object[0]),
                    object + 1 + header_words(object[0]));
    }
}

void trace_gray(Copier *copier) {
    while (copier->gray_count > 0) {
        trace_contents(copier, copier->gray[--copier->gray_count]);
    }
}

void trace_globals(Copier *copier, World *world) {
    trace_range(copier, world->roots, world->roots + ROOT_COUNT);
    for (Cell *cell = world->cells; cell != NULL; cell = cell->next) {
        trace(copier, &cell->value);
    }
}

void trace_process(Copier *copier, Process *process) {
    Stack *stack = &process->stack;
    Value *const places[] = {
        &stack->frozen.segment,  &process->dynamic.handlers,
        &process->dynamic.winds, &process->dynamic.parameters,
        &process->result_to,     &process->waits_on,
        &process->call,          &process->requests,
        &process->last_request,  &process->reraised, &process->claims,
    };
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        trace(copier, places[i]);
    }
    stack_clear_holes(stack);
    const Value *end = stack->frame + FIRST_ARGUMENT + stack->argument_count;
    trace_range(copier, stack->base, end);
    copier->stack_words += (size_t)(end - stack->base);
}

static void free_chunks(Heap *heap, size_t start, size_t count, bool poison) {
    for (size_t i = start; i < start + count; i++) {
        heap->chunks[i].state = CHUNK_FREE;
    }
    heap->used -= count;
    if (poison) {
        /* A reference that the collector missed then fails at once. */
        memset(heap->base + start * CHUNK_WORDS, 0xf9, count * CHUNK_BYTES);
    }
}

static void sweep_chunks(Heap *heap, bool poison) {
    for (size_t i = 0; i < heap->committed; i++) {
        Chunk *chunk = &heap->chunks[i];
        if (chunk->state == CHUNK_COPIES) {
            chunk->state = CHUNK_SMALL;
        } else if (chunk->state == CHUNK_SMALL ||
                   (chunk->state == CHUNK_BIG && !atomic_exchange(&chunk->marked, false))) {
            free_chunks(heap, i, chunk->run, poison);
        }
    }
}

void sweep(World *world) {
    sweep_chunks(world->heap, world->machine->heap_stress);
    Code **link = &world->codes;
    while (*link != NULL) {
        Code *code = *link;
        if (atomic_exchange(&code->marked, false)) {
            link = &code->next;
        } else {
            *link = code->next;
            arena_free(world->arena, code, code->bytes);
        }
    }
}
