/* To-space: the chunks that receive copies. A copy keeps its original's home CE, so a copier has
 * one allocation buffer for each home, and bumps a pointer in it.
 *
 * A serial copier takes a whole chunk as its buffer. If P parallel copiers did so, they would leave
 * P x P chunks nearly empty. They carve their buffers out of one shared open chunk for each home:
 *
 *     | CE 0's buffer | CE 2's buffer | CE 0's next buffer |  unused ...  |
 *                                                          ^ OpenChunk */
#pragma once

#include "interp/object/heap.h"

typedef struct {
    Value *free;
    Value *end;
    size_t carved_words; /* In all, during this collection. */
} CopyBuffer;

/* The word address of the unused part of a home's open chunk. A multiple of CHUNK_WORDS, such as
 * zero, says that there is none. */
typedef _Atomic uint64_t OpenChunk;

/* Returns `words` for a copy that does not fit in `buffer`, which it may replace. `open` is NULL
 * for a copier that works alone; otherwise other CEs may act meanwhile. */
Value *allocate_copy_slowly(Context *cx, CopyBuffer *buffer, OpenChunk *open, uint32_t home,
                            size_t words);
