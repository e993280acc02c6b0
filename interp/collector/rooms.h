/* Where copies go. A copy stays at its original's home, so each copier fills one room per home.
 * A copier that works alone takes whole chunks. Several carve rooms out of one open chunk per home,
 * small ones at first, or P CEs would leave P x P chunks nearly empty. */
#pragma once

#include "interp/object/heap.h"

typedef struct {
    Value *free;
    Value *end;
    size_t carved_words; /* In all, during this collection. */
} Room;

/* The word address of the unused part of a home's open chunk. A multiple of CHUNK_WORDS, such as
 * zero, says that there is none. */
typedef _Atomic uint64_t OpenChunk;

/* Returns `words` for a copy that does not fit in `room`, which it may replace. `open` is NULL for
 * a copier that works alone; otherwise other CEs may act meanwhile. */
Value *find_room(Context *cx, Room *room, OpenChunk *open, uint32_t home, size_t words);
