/* The heap is a region of the arena, cut into chunks. Each CE allocates from a chunk of its own,
 * and is that chunk's home in the memory model. A big object has a run of chunks to itself, and
 * never moves. An object's simulated address is its offset in the region.
 *
 *     | the program's space -> ..................... <- the compiler's space |
 *
 * What the compiler makes (syntax, environments, macros and literals) has a space of its own, so
 * that it shifts no address of the program's. The collector frees it too, but at no charge. */
#pragma once

#include "interp/object/context.h"

enum {
    CHUNK_WORDS = 4096,
    CHUNK_BYTES = CHUNK_WORDS * sizeof(Value),
    BIG_OBJECT_WORDS = CHUNK_WORDS / 2,
    COMPILER_HOME = MAX_CES, /* The `home` of a chunk in the compiler's space. */
};

typedef enum {
    CHUNK_FREE,
    CHUNK_SMALL,  /* Holds small objects. */
    CHUNK_COPIES, /* Receives them, during a collection. */
    CHUNK_BIG,    /* The start of a big object. */
    CHUNK_BIG_REST,
    CHUNK_COMPILER, /* Holds small objects of the compiler's. */
} ChunkState;

typedef struct {
    uint8_t state;      /* A ChunkState. */
    atomic_bool marked; /* A collection has reached this big object. */
    bool backed;        /* The host has memory behind it. */
    uint16_t home;
    uint32_t run; /* How many chunks were taken together, starting here. */
    /* If the heap is `surveyed`: the slots that lead here, and are yet to be traced. */
    uint64_t references;
} Chunk;

/* These all count chunks, from the space's own end of the region. */
typedef struct {
    size_t extent; /* None from here on has ever been taken. */
    size_t used;
    size_t collect_at;
    size_t next_single; /* Searches for free chunks go on from here. */
    size_t next_run;
} Space;

/* Changed only in ordered operations and by the collector. */
typedef struct Heap {
    Value *base;
    Chunk *chunks;
    size_t reserved; /* In chunks. */
    Space program;
    Space compiler;
    SimLock lock;
    uint64_t collections;
    bool collection_wanted;
    bool surveyed; /* The collection under way began with a survey. */
} Heap;

/* What to ask of the arena for a heap on this machine. The heap makes do with what it gets. */
size_t heap_region_bytes(const Machine *machine);
Heap *heap_create(Arena *arena, const Machine *machine, Problem *problem);

/* Takes `count` chunks in a row. The caller excludes other CEs. */
Value *heap_take_chunks(Context *cx, size_t count, ChunkState state, uint32_t home);

/* Sets when the next collection is due, given how many words the last one had to look at. */
void heap_plan_collection(Heap *heap, const Machine *machine, size_t traced_words);

_Noreturn void heap_is_full(Context *cx);

/* Ends the run if the compiler, which no collection can interrupt, has filled the heap. */
void heap_check_compiler_space(Context *cx);

/* Makes this CE start a collection after its present primitive or instruction. */
void heap_request_collection(Context *cx);

static inline bool heap_contains(const Heap *heap, const void *address) {
    return (uintptr_t)address - (uintptr_t)heap->base < heap->reserved * CHUNK_BYTES;
}

static inline Chunk *heap_chunk(const Heap *heap, const void *address) {
    return &heap->chunks[((uintptr_t)address - (uintptr_t)heap->base) / CHUNK_BYTES];
}

/* The simulated word address of a place in the program's space. It does not depend on the host. */
static inline uint64_t heap_address(const Heap *heap, const void *place) {
    return ((uintptr_t)place - (uintptr_t)heap->base) / sizeof(Value);
}

/* Whether an address from heap_address lies in the compiler's space. */
static inline bool is_compiler_address(const Heap *heap, uint64_t address) {
    return address >= heap->program.extent * CHUNK_WORDS;
}

static inline Space *heap_space(Heap *heap, uint32_t home) {
    return home == COMPILER_HOME ? &heap->compiler : &heap->program;
}

/* The HomeOf a heap. Global variables are at home on the first CE. */
uint32_t heap_home(const void *heap, uint64_t address);
