/* The POSIX shared-memory arena, which holds all the state of a run. It is mapped once, before
 * the CEs are forked, so a pointer into it means the same to all of them and to the supervisor.
 *
 * Its address space is reserved at the start, and memory is committed (backed by the host) only
 * as it is needed. A host that is out of memory thus makes a call fail, and never raises SIGBUS.
 * The arena offers large regions, which are never freed, and a pool of blocks, as malloc does. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "support/status.h"

typedef struct Arena Arena;

/* Makes room for `region_bytes` of regions and `pool_bytes` of blocks. */
Arena *arena_create(size_t region_bytes, size_t pool_bytes, Problem *problem);
void arena_destroy(Arena *arena);

/* Takes a region of address space, aligned to 64 KiB and not yet committed. */
void *arena_reserve(Arena *arena, size_t bytes);

/* Commits a part of a region, which reads as zeros at first. Fails with STATUS_HOST. */
bool arena_commit(Arena *arena, void *start, size_t bytes, Problem *problem);

/* Tells the host that this OS process will fill these committed pages, which saves a page fault
 * for each. `fresh` says that no OS process has used them yet. */
void arena_prefault(void *start, size_t bytes, bool fresh);

/* A block aligned to 16 bytes, with arbitrary contents. Any CE may call these at any time.
 * Fails with STATUS_LIMIT when the pool is used up and STATUS_HOST when the host is. */
void *arena_allocate(Arena *arena, size_t bytes, Problem *problem);
void arena_free(Arena *arena, void *block, size_t bytes);

/* For the supervisor, once every CE is gone: frees the pool's lock if a CE died holding it. */
void arena_recover(Arena *arena);
