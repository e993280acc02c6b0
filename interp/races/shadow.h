/* What the race detector keeps for each word of the heap. It lies in host memory, and follows the
 * objects when the collector moves them. */
#pragma once

#include "interp/object/heap.h"
#include "interp/races/history.h"

/* What synchronising through an object has left with it. */
typedef struct {
    Clock clock;
    union {
        uint32_t task;    /* The index of the thread that it stands for. */
        bool is_in_order; /* Of an exclusive closure: its calls could not have come in any order. */
    };
} Signal;

typedef struct {
    /* The first word of an object says where that was made. The header of a future, a flag or the
     * like has a Signal, and a word of data has a History. */
    const Position *made_at;
    union {
        History history;
        Signal signal;
    };
} ShadowWord;

typedef enum {
    WORD_OF_DATA,
    WORD_OF_BYTES, /* A part of it has been used, so each byte has a History of its own. */
    WORD_OF_SIGNAL,
} WordUse;

typedef struct {
    ShadowWord words[CHUNK_WORDS];
    uint8_t uses[CHUNK_WORDS]; /* Each is a WordUse. */
    History *bytes;            /* NULL until a word needs them. */
} ShadowChunk;

typedef struct {
    const Heap *heap;
    ShadowChunk **chunks; /* NULL for one that has nothing. */
    size_t chunk_count;
} Shadow;

ShadowChunk *shadow_add_chunk(Shadow *shadow, size_t index);

/* An address here is one from heap_address. */
static inline ShadowChunk *shadow_chunk(Shadow *shadow, uint64_t address) {
    ShadowChunk *chunk = shadow->chunks[address / CHUNK_WORDS];
    return chunk != NULL ? chunk : shadow_add_chunk(shadow, address / CHUNK_WORDS);
}

static inline ShadowWord *shadow_word(Shadow *shadow, uint64_t address) {
    return &shadow_chunk(shadow, address)->words[address % CHUNK_WORDS];
}

/* The histories of the word's eight bytes. */
History *shadow_bytes(Shadow *shadow, uint64_t address);
Signal *shadow_signal(Shadow *shadow, uint64_t address);

/* The address of the object that a word belongs to. */
uint64_t shadow_object_start(Shadow *shadow, uint64_t address);

/* Call it between the tracing and the sweeping of a collection. */
void shadow_follow_collection(Shadow *shadow, const Context *cx);

void shadow_mark(const Shadow *shadow, Histories *histories);
