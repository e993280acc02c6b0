/* The POSIX shared-memory arena, which holds all the state of a run. It is mapped once, before
 * the CEs are forked, so a pointer into it means the same to all of them and to the supervisor.
 *
 * Its address space is reserved at the start, and memory is committed (backed by the host) only
 * as it is needed. A host that is out of memory thus makes a call fail, and never raises SIGBUS.
 * The arena offers large regions, which are never freed, and a pool of blocks, as malloc does. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/status.h"

typedef struct Arena Arena;

typedef struct {
    size_t needed_region_bytes; /* Regions that cannot be done without. */
    size_t region_bytes;        /* Further regions. */
    size_t pool_bytes;
    uint32_t os_processes; /* How many will run CEs. The more, the more a huge page saves. */
} ArenaSize;

/* To stay within `max_bytes`, it cuts the further regions and the pool by the same share. */
Arena *arena_create(ArenaSize size, size_t max_bytes, Problem *problem);
void arena_destroy(Arena *arena);

/* Whether it has the size that was asked for. If not, fails with STATUS_HOST and says that `what`
 * needs more. */
bool arena_is_whole(const Arena *arena, const char *what, Problem *problem);

/* How big the next region may be. */
size_t arena_region_room(const Arena *arena);

/* Takes a region of address space, aligned to 64 KiB and not yet committed. */
void *arena_reserve(Arena *arena, size_t bytes);

/* Commits a part of a region, which reads as zeros at first. Fails with STATUS_HOST. */
bool arena_commit(Arena *arena, void *start, size_t bytes, Problem *problem);

/* Commits whole granules that are about to be filled, and maps them, which saves a fault for each
 * page. Exactly one aligned huge page is usually the cheapest. */
bool arena_populate(Arena *arena, void *start, size_t bytes, Problem *problem);

/* A block aligned to 16 bytes, with arbitrary contents. Any CE may call these at any time.
 * Fails with STATUS_LIMIT when the pool is used up and STATUS_HOST when the host is. */
void *arena_allocate(Arena *arena, size_t bytes, Problem *problem);
void *arena_allocate_zeroed(Arena *arena, size_t bytes, Problem *problem);
void arena_free(Arena *arena, void *block, size_t bytes);

/* For the supervisor, once every CE is gone: frees the pool's lock if a CE died holding it. */
void arena_recover(Arena *arena);
