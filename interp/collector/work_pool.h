/* The parallel collector balances its load with work packets. Each CE has its own stack of gray
 * items, and all share a pool of packets:
 *
 *     busy CE:   trace a batch -> pay for its words -> put packets in the pool if CEs lack work
 *     idle CE:   take a packet, or sleep until there is one
 *
 * Batches are traced outside any ordered operation, so they overlap in simulated time. The pool is
 * used only inside one. Tracing is over when no CE is busy and the pool is empty. No speedup is
 * assumed: a tree or a big vector spreads over the CEs, and one long list does not. */
#pragma once

#include "interp/collector/copier.h"

enum {
    PACKET_ITEMS = 32
};

typedef struct {
    size_t count;
    Gray items[PACKET_ITEMS];
} Packet;

typedef struct {
    uint32_t members; /* CEs that take part. */
    uint32_t busy;    /* Those of them that have gray items. */
    bool asleep[MAX_CES];
    size_t heap_words; /* The live words found in finished batches. */
    size_t stack_words;
    OpenChunk open_chunks[MAX_CES];
    SimLock lock;
    uint32_t packet_count;
    Packet packets[MAX_CES];
} WorkPool;

/* Does this CE's share of the tracing. The one CE that `leads` starts from the roots, once
 * `members` is set; the others sleep until there is a packet. Returns true on the CE that ends the
 * tracing, and false on the others after that CE has finished the collection and woken them. Call
 * it in an outermost ordered operation. */
bool trace_in_parallel(Worker *worker, WorkPool *pool, bool leads);
