/* A chunk of the heap gets its shadow when an object is first made in it or moved to it. */
#include "interp/races/shadow.h"

#include <stdlib.h>
#include <string.h>

#include "interp/collector/copier.h"
#include "support/memory.h"

ShadowChunk *shadow_add_chunk(Shadow *shadow, size_t index) {
    shadow->chunks[index] = must_allocate(1, sizeof(ShadowChunk));
    shadow->chunk_count++;
    return shadow->chunks[index];
}

static void drop_chunk(Shadow *shadow, size_t index) {
    if (shadow->chunks[index] != NULL) {
        free(shadow->chunks[index]->bytes);
        free(shadow->chunks[index]);
        shadow->chunks[index] = NULL;
        shadow->chunk_count--;
    }
}

History *shadow_bytes(Shadow *shadow, uint64_t address) {
    ShadowChunk *chunk = shadow_chunk(shadow, address);
    const size_t word = address % CHUNK_WORDS;
    if (chunk->bytes == NULL) {
        chunk->bytes = must_allocate(CHUNK_BYTES, sizeof(History));
    }
    History *bytes = chunk->bytes + word * sizeof(Value);
    if (chunk->uses[word] != WORD_OF_BYTES) {
        chunk->uses[word] = WORD_OF_BYTES;
        for (size_t i = 0; i < sizeof(Value); i++) {
            bytes[i] = chunk->words[word].history;
        }
    }
    return bytes;
}

Signal *shadow_signal(Shadow *shadow, uint64_t address) {
    ShadowChunk *chunk = shadow_chunk(shadow, address);
    chunk->uses[address % CHUNK_WORDS] = WORD_OF_SIGNAL;
    return &chunk->words[address % CHUNK_WORDS].signal;
}

uint64_t shadow_object_start(Shadow *shadow, uint64_t address) {
    while (address > 0 && shadow_word(shadow, address)->made_at == NULL) {
        address--;
    }
    return address;
}

static void copy_object(Shadow *shadow, const ShadowChunk *from, size_t start, const Value *copy) {
    const uint64_t address = heap_address(shadow->heap, copy);
    const size_t words = tag_of(copy[0]) == TAG_HEADER ? 1 + header_words(copy[0]) : 2;
    ShadowChunk *to = shadow_chunk(shadow, address);
    for (size_t i = 0; i < words; i++) {
        if (from->uses[start + i] == WORD_OF_BYTES) {
            memcpy(shadow_bytes(shadow, address + i), from->bytes + (start + i) * sizeof(Value),
                   sizeof(History[sizeof(Value)]));
        }
        to->words[address % CHUNK_WORDS + i] = from->words[start + i];
        to->uses[address % CHUNK_WORDS + i] = from->uses[start + i];
    }
}

static void follow_chunk(Shadow *shadow, const Context *cx, size_t index) {
    const Chunk *chunk = &shadow->heap->chunks[index];
    const ShadowChunk *from = shadow->chunks[index];
    if (chunk->state == CHUNK_BIG && !atomic_load(&chunk->marked)) {
        for (size_t i = 0; i < chunk->run; i++) {
            drop_chunk(shadow, index + i);
        }
    } else if (chunk->state == CHUNK_SMALL || chunk->state == CHUNK_COMPILER) {
        for (size_t word = 0; word < CHUNK_WORDS; word++) {
            Value object = object_value(shadow->heap->base + index * CHUNK_WORDS + word);
            if (from->words[word].made_at != NULL && survives(cx, &object)) {
                copy_object(shadow, from, word, as_object(object));
            }
        }
        drop_chunk(shadow, index);
    }
}

/* The next chunk from `index` on that has a shadow, or `reserved`. */
static size_t next_chunk(const Shadow *shadow, size_t index) {
    const Heap *heap = shadow->heap;
    for (; index < heap->reserved; index++) {
        if (index == heap->program.extent) {
            index = heap->reserved - heap->compiler.extent;
        }
        if (index == heap->reserved || shadow->chunks[index] != NULL) {
            break;
        }
    }
    return index;
}

void shadow_follow_collection(Shadow *shadow, const Context *cx) {
    for (size_t i = next_chunk(shadow, 0); i < shadow->heap->reserved;
         i = next_chunk(shadow, i + 1)) {
        follow_chunk(shadow, cx, i);
    }
}

static void mark_chunk(const ShadowChunk *chunk, Histories *histories) {
    for (size_t word = 0; word < CHUNK_WORDS; word++) {
        if (chunk->uses[word] == WORD_OF_DATA) {
            history_mark(histories, chunk->words[word].history);
        } else if (chunk->uses[word] == WORD_OF_SIGNAL) {
            clock_mark(&histories->tasks->nodes, chunk->words[word].signal.clock);
        } else {
            for (size_t i = 0; i < sizeof(Value); i++) {
                history_mark(histories, chunk->bytes[word * sizeof(Value) + i]);
            }
        }
    }
}

void shadow_mark(const Shadow *shadow, Histories *histories) {
    for (size_t i = next_chunk(shadow, 0); i < shadow->heap->reserved;
         i = next_chunk(shadow, i + 1)) {
        mark_chunk(shadow->chunks[i], histories);
    }
}
