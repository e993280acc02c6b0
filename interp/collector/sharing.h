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

/* Starts the tracing from the roots, and does this CE's part as `help_trace` does. */
bool lead_trace(Worker *worker, Sharing *sharing, uint32_t members);

/* Parks, and traces whenever there is a packet. Returns true on the one CE that ends the tracing,
 * and false on the others once that CE has counted the collection and woken them. */
bool help_trace(Worker *worker, Sharing *sharing);
