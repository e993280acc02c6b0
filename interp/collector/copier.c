/* Depth-first tracing: pop the newest gray item, forward each of its slots, and push the objects
 * that this reaches for the first time. Most of a collection's host time is spent here. */
#include "interp/collector/copier.h"

#include <stdlib.h>
#include <string.h>

#include "interp/collector/roots.h"
#include "interp/collector/slots.h"
#include "interp/object/allocate.h"
#include "support/hints.h"
#include "support/memory.h"

/* The INLINE functions are compiled twice, with `parallel` constant, so that a lone copier has no
 * atomics. */

/* The first word of an object that has been copied, which no header or value can be mistaken for:
 *
 *     | the copy's word address in the heap (48 bits) | FORWARDED_MARK (16 bits) | */
enum {
    FORWARDED_MARK = HEADER(TYPE_MOVED, 0, 0),
    FORWARDED_MASK = 0xffff,
    FORWARDED_SHIFT = 16,
};

/* Longer runs of slots are halved, so that other CEs can take one half. */
enum {
    SLICE_SLOTS = 128
};

void copier_begin(Copier *copier, Context *cx, OpenChunk *open_chunks) {
    *copier = (Copier){.cx = cx, .heap = cx->world->heap, .open_chunks = open_chunks};
}

void copier_end(Copier *copier) {
    free(copier->gray);
    buffer_free(&copier->compiler_gray);
}

static void grow_gray(Copier *copier) {
    copier->gray_capacity = 2 * copier->gray_capacity + 256;
    copier->gray = must_resize(copier->gray, copier->gray_capacity, sizeof(Gray));
}

INLINE void shade(Copier *copier, GrayKind kind, void *start, size_t slots) {
    if (copier->gray_top == copier->gray_capacity) {
        grow_gray(copier);
    }
    copier->gray[copier->gray_top++] = (Gray){.start = start, .slots = slots, .kind = kind};
}

void add_gray(Copier *copier, Gray gray) {
    if (gray_count(copier) == 0) {
        copier->gray_bottom = 0;
        copier->gray_top = 0;
    }
    shade(copier, gray.kind, gray.start, gray.slots);
}

/* The oldest items tend to lead to the most work, so it gives away every second one of them. */
size_t split_gray(Copier *copier, Gray *out, size_t max) {
    const size_t half = gray_count(copier) / 2;
    const size_t count = half < max ? half : max;
    Gray *oldest = copier->gray + copier->gray_bottom;
    for (size_t i = count; i-- > 0;) {
        out[i] = oldest[2 * i];
        oldest[count + i] = oldest[2 * i + 1];
    }
    copier->gray_bottom += count;
    return count;
}

INLINE Value *allocate_copy(Copier *copier, uint32_t home, size_t words, bool parallel) {
    CopyBuffer *buffer = &copier->buffers[home];
    if ((size_t)(buffer->end - buffer->free) < words) {
        return allocate_copy_slowly(copier->cx, buffer,
                                    parallel ? &copier->open_chunks[home] : NULL, home, words);
    }
    buffer->free += words;
    return buffer->free - words;
}

static inline Value forwarded_to(const Copier *copier, Value forwarding, Tag tag) {
    return tag_pointer(copier->heap->base + (forwarding >> FORWARDED_SHIFT), tag);
}

static void shade_for_compiler(Copier *copier, GrayKind kind, void *start, size_t slots) {
    const Gray gray = {.start = start, .slots = slots, .kind = kind};
    buffer_append(&copier->compiler_gray, &gray, sizeof gray);
}

/* If the word is a reference, it will soon be traced. If not, prefetching it does no harm. */
static inline void copy_word(Value *place, Value word) {
    *place = word;
    __builtin_prefetch(untag(word, TAG_FIXNUM), 1);
}

/* `counted` says that the object is the program's. */
INLINE Value copy(Copier *copier, Value *object, Tag tag, uint32_t home, bool counted,
                  bool parallel) {
    Value first = parallel ? __atomic_load_n(object, __ATOMIC_ACQUIRE) : object[0];
    if ((first & FORWARDED_MASK) == FORWARDED_MARK) {
        return forwarded_to(copier, first, tag);
    }
    const size_t words = tag == TAG_PAIR ? 2 : 1 + header_words(first);
    Value *duplicate = allocate_copy(copier, home, words, parallel && counted);
    prefetch_nearby(object);
    __builtin_prefetch(duplicate + PREFETCH_WORDS, 1);
    if (tag == TAG_PAIR) {
        copy_word(duplicate, first);
        copy_word(duplicate + 1, object[1]);
    } else {
        duplicate[0] = first;
        for (size_t i = 1; i < words; i++) {
            copy_word(duplicate + i, object[i]);
        }
    }
    const Value forwarding =
        heap_address(copier->heap, duplicate) << FORWARDED_SHIFT | FORWARDED_MARK;
    if (!parallel) {
        object[0] = forwarding;
    } else if (!__atomic_compare_exchange_n(object, &first, forwarding, false, __ATOMIC_ACQ_REL,
                                            __ATOMIC_ACQUIRE)) {
        /* Another CE was quicker, and this duplicate is garbage. */
        return forwarded_to(copier, first, tag);
    }
    if (!counted) {
        const size_t slots = tag == TAG_PAIR ? 2 : value_slots(first);
        shade_for_compiler(copier, GRAY_COPY, duplicate + words - slots, slots);
        return tag_pointer(duplicate, tag);
    }
    copier->heap_words += words;
    if (tag == TAG_PAIR) {
        shade(copier, GRAY_PAIR, duplicate, 2);
    } else if (value_slots(first) > 0) {
        shade(copier, GRAY_COPY, duplicate + words - value_slots(first), value_slots(first));
    }
    return tag_pointer(duplicate, tag);
}

SLOW_PATH static Value copy_for_compiler(Copier *copier, Value *object, Tag tag) {
    return copy(copier, object, tag, COMPILER_HOME, false, copier->open_chunks != NULL);
}

bool survives(const Context *cx, Value *reference) {
    const Value first = *(const Value *)as_object(*reference);
    if ((first & FORWARDED_MASK) != FORWARDED_MARK) {
        return false;
    }
    *reference = object_value(cx->world->heap->base + (first >> FORWARDED_SHIFT));
    return true;
}

INLINE bool mark(atomic_bool *marked, bool parallel) {
    if (atomic_load_explicit(marked, memory_order_relaxed)) {
        return false;
    }
    if (parallel) {
        return !atomic_exchange(marked, true);
    }
    atomic_store_explicit(marked, true, memory_order_relaxed);
    return true;
}

static void shade_big(Copier *copier, Value *object, uint32_t home) {
    const size_t slots = value_slots(object[0]);
    const size_t other_words = 1 + header_words(object[0]) - slots;
    if (home == COMPILER_HOME) {
        shade_for_compiler(copier, GRAY_BIG, object + other_words, slots);
    } else {
        copier->heap_words += other_words;
        shade(copier, GRAY_BIG, object + other_words, slots);
    }
}

INLINE void trace(Copier *copier, Value *slot, bool parallel) {
    const Value value = *slot;
    const Tag tag = tag_of(value);
    if (tag == TAG_FIXNUM || tag == TAG_IMMEDIATE) {
        return;
    }
    Value *object = untag(value, tag);
    if (!heap_contains(copier->heap, object)) {
        if (header_type(object[0]) == TYPE_CODE && mark(&((Code *)object)->marked, parallel)) {
            shade_for_compiler(copier, GRAY_CODE, object, 0);
        }
        return;
    }
    Chunk *chunk = heap_chunk(copier->heap, object);
    if (chunk->state == CHUNK_SMALL) {
        *slot = copy(copier, object, tag, chunk->home, true, parallel);
        if (!parallel) {
            chunk->references--; /* Not before the copy is made, or the chunk might be released. */
        }
    } else if (chunk->state == CHUNK_COMPILER) {
        *slot = copy_for_compiler(copier, object, tag);
    } else if (chunk->state == CHUNK_BIG && mark(&chunk->marked, parallel)) {
        shade_big(copier, object, chunk->home);
    }
}

/* Roots are few, so this is not compiled twice. */
static void trace_root(void *self, Value *slot) {
    Copier *copier = self;
    trace(copier, slot, copier->open_chunks != NULL);
}

INLINE void trace_slots(Copier *copier, Gray gray, bool parallel) {
    Value *slots = gray.start;
    size_t count = gray.slots;
    while (parallel && count > SLICE_SLOTS) {
        shade(copier, gray.kind, slots + count / 2, count - count / 2);
        count /= 2;
    }
    if (gray.kind == GRAY_BIG) {
        copier->heap_words += count;
    } else if (gray.kind == GRAY_STACK) {
        copier->stack_words += count;
    }
    for (size_t i = 0; i < count; i++) {
        trace(copier, &slots[i], parallel);
    }
}

INLINE void trace_newest(Copier *copier, bool parallel) {
    const Gray *gray = &copier->gray[--copier->gray_top];
    if (gray->kind == GRAY_PAIR) {
        Value *pair = gray->start;
        trace(copier, &pair[1], parallel);
        trace(copier, &pair[0], parallel);
    } else if (gray->kind == GRAY_PROCESS) {
        const Slots stack = visit_process(gray->start, trace_root, copier);
        shade(copier, GRAY_STACK, stack.start, stack.count);
    } else if (gray->kind == GRAY_WORLD) {
        visit_world(gray->start, trace_root, copier);
    } else {
        trace_slots(copier, *gray, parallel);
    }
}

/* This may reach more of the program's objects, such as one that `eval` has made a literal. */
static void trace_for_compiler(Copier *copier) {
    Buffer *stack = &copier->compiler_gray;
    while (stack->length > 0) {
        Gray gray;
        stack->length -= sizeof gray;
        memcpy(&gray, stack->bytes + stack->length, sizeof gray);
        if (gray.kind == GRAY_CODE) {
            visit_code(gray.start, trace_root, copier);
        }
        for (size_t i = 0; i < gray.slots; i++) {
            trace_root(copier, (Value *)gray.start + i);
        }
    }
}

void trace_all(Copier *copier) {
    while (copier->gray_top > 0) {
        while (copier->gray_top > 0) {
            trace_newest(copier, false);
        }
        trace_for_compiler(copier);
    }
}

void trace_batch(Copier *copier, size_t words) {
    const size_t enough = words_traced(copier) + words;
    while (gray_count(copier) > 0 && words_traced(copier) < enough) {
        trace_newest(copier, true);
    }
    trace_for_compiler(copier);
}
