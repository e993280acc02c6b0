/* How CEs share the tracing of one collection. A CE traces a piece outside any ordered operation
 * and is charged for its words. Between pieces it puts packets of its gray items in a pool, for the
 * CEs that have none. The tracing is over when no CE is busy and the pool is empty.
 *
 * Call these in an outermost ordered operation. */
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
    size_t heap_words; /* Found in the pieces that are finished. */
    size_t stack_words;
    OpenChunk open_chunks[MAX_CES];
    SimLock lock;
    uint32_t packet_count;
    Packet packets[MAX_CES];
} Sharing;

/* Does this CE's share of the tracing. The one CE that `leads` starts from the roots, once
 * `members` is set; the others sleep until there is a packet. Returns true on the CE that ends the
 * tracing, and false on the others after that CE has finished the collection and woken them. */
bool trace_in_parallel(Worker *worker, Sharing *sharing, bool leads);
