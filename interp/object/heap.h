/* The heap is a region of the arena, cut into chunks. Each CE allocates from a chunk of its own,
 * and is that chunk's home in the memory model. A big object has a run of chunks to itself, and
 * never moves. An object's simulated address is its offset in the region. */
#pragma once

#include "interp/object/context.h"

enum {
    CHUNK_WORDS = 4096,
    CHUNK_BYTES = CHUNK_WORDS * sizeof(Value),
    BIG_OBJECT_WORDS = CHUNK_WORDS / 2,
};

typedef enum {
    CHUNK_FREE,
    CHUNK_SMALL,  /* Holds small objects. */
    CHUNK_COPIES, /* Receives them, during a collection. */
    CHUNK_BIG,    /* The start of a big object. */
    CHUNK_BIG_REST,
} ChunkState;

typedef struct {
    uint8_t state;      /* A ChunkState. */
    atomic_bool marked; /* A collection has reached this big object. */
    uint16_t home;
    uint32_t run; /* How many chunks were taken together, starting here. */
} Chunk;

/* Changed only in ordered operations and by the collector. */
typedef struct Heap {
    Value *base;
    Chunk *chunks;
    size_t reserved; /* These all count chunks. */
    size_t committed;
    size_t reached; /* None from here on has ever been taken. */
    size_t used;
    size_t collect_at;
    size_t next_single; /* Searches for free chunks go on from here. */
    size_t next_run;
    SimLock lock;
    uint64_t collections;
    bool collection_wanted;
} Heap;

/* What to ask of the arena for a heap on this machine. */
size_t heap_region_bytes(const Machine *machine);
Heap *heap_create(Arena *arena, const Machine *machine, Problem *problem);

/* Takes `count` chunks in a row. The caller excludes other CEs. */
Value *heap_take_chunks(Context *cx, size_t count, ChunkState state, uint32_t home);

/* Sets when the next collection is due, given how many words the last one had to look at. */
void heap_plan_collection(Heap *heap, const Machine *machine, size_t traced_words);

_Noreturn void heap_is_full(Context *cx);

/* Makes this CE start a collection after its present primitive or instruction. */
void heap_request_collection(Context *cx);

static inline bool heap_contains(const Heap *heap, const void *address) {
    return (uintptr_t)address - (uintptr_t)heap->base < heap->reserved * CHUNK_BYTES;
}

static inline Chunk *heap_chunk(const Heap *heap, const void *address) {
    return &heap->chunks[((uintptr_t)address - (uintptr_t)heap->base) / CHUNK_BYTES];
}

/* The simulated word address of a place in the heap. It does not depend on the host. */
static inline uint64_t heap_address(const Heap *heap, const void *place) {
    return ((uintptr_t)place - (uintptr_t)heap->base) / sizeof(Value);
}

/* Global variables have the simulated addresses just after the heap's. */
static inline uint64_t cell_address(const Heap *heap, const Cell *cell) {
    return heap->reserved * CHUNK_WORDS + cell->index;
}

/* The HomeOf a heap. Global variables are at home on the first CE. */
uint32_t heap_home(const void *heap, uint64_t address);

/* The global variable at a simulated address, or NULL. It takes linear time. */
const Cell *cell_at(const World *world, uint64_t address);

/* Charges for a primitive's access to `bytes` of a mutable heap object. Call it before the
 * access, because at a quantum of 0 it also waits for this CE's turn. */
void access_object(Context *cx, const void *place, size_t bytes, Access access);

/* The same for a simulated address. */
void access_words(Context *cx, uint64_t address, size_t words, Access access);
