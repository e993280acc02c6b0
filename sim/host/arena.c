/* The layout of the arena's segment:
 *
 *   | Arena | regions -> ...... | small blocks -> ...... <- big blocks |
 *                               |<------------- the pool ------------>|
 *
 * Cutting big blocks from the top keeps them aligned to granules, so that their pages can be
 * given back to the host. Freed blocks wait in a list for each size class. It is the project's
 * own allocator because malloc cannot work in memory that several OS processes share. */
#include "sim/host/arena.h"

#include <string.h>
#include <unistd.h>

#include "sim/host/segment.h"
#include "sim/host/spin_lock.h"
#include "support/waiting.h"

enum {
    BLOCK_ALIGNMENT = 16,
    CLASSES_PER_DOUBLING = 4,
    CLASS_COUNT = 64 * CLASSES_PER_DOUBLING,
    /* A free block of this size or more keeps only its first granule. */
    BIG_BLOCK_BYTES = CLASSES_PER_DOUBLING * GRANULE_BYTES,
    /* Lets callers add up their regions without regard to alignment. */
    REGION_SLACK_BYTES = 16 * GRANULE_BYTES,
    /* About what the small pages of a huge page cost each OS process that maps them. */
    SMALL_PAGES_NS = 2000000,
    HUGE_PAGE_PAUSE = 16,
};

typedef struct FreeBlock {
    struct FreeBlock *next;
} FreeBlock;

struct Arena {
    Segment segment;
    size_t pool_bytes;
    char *regions_end;
    bool whole;
    int64_t huge_page_worth_ns;
    atomic_int huge_page_pause; /* How many more are to be made of small pages. */

    SpinLock lock; /* Guards the rest. */
    char *next_region;
    char *small_top;
    char *small_committed;
    char *big_bottom;
    FreeBlock *free_blocks[CLASS_COUNT];
};

Arena *arena_create(ArenaSize size, size_t max_bytes, Problem *problem) {
    const size_t header = whole_granules(sizeof(Arena));
    const size_t needed = whole_granules(size.needed_region_bytes) + REGION_SLACK_BYTES;
    const size_t wanted = size.region_bytes + size.pool_bytes;
    if (header + needed >= max_bytes) {
        problem_set(problem, STATUS_HOST,
                    "this machine's caches need %zu MiB of address space, more than `ulimit -v` "
                    "leaves",
                    needed >> 20);
        return NULL;
    }
    const size_t room = max_bytes - header - needed;
    const double share = wanted <= room ? 1 : (double)room / (double)wanted;
    const size_t regions = needed + whole_granules((size_t)(share * (double)size.region_bytes));
    const size_t pool = whole_granules((size_t)(share * (double)size.pool_bytes));
    Segment segment;
    if (!segment_create(&segment, header + regions + pool, problem)) {
        return NULL;
    }
    if (!segment_commit(&segment, segment.start, sizeof(Arena), problem)) {
        segment_destroy(&segment);
        return NULL;
    }
    Arena *arena = (Arena *)segment.start;
    arena->segment = segment;
    arena->pool_bytes = pool;
    arena->whole = wanted <= room;
    arena->huge_page_worth_ns = (int64_t)size.os_processes * SMALL_PAGES_NS;
    arena->next_region = segment.start + header;
    arena->regions_end = arena->next_region + regions;
    arena->small_top = arena->regions_end;
    arena->small_committed = arena->regions_end;
    arena->big_bottom = arena->regions_end + pool;
    return arena;
}

void arena_destroy(Arena *arena) {
    if (arena != NULL) {
        segment_destroy(&arena->segment);
    }
}

bool arena_is_whole(const Arena *arena, const char *what, Problem *problem) {
    return arena->whole ||
           problem_set(problem, STATUS_HOST,
                       "the program needs more address space for %s than `ulimit -v` allows", what);
}

size_t arena_region_room(const Arena *arena) {
    return (size_t)(arena->regions_end - arena->next_region);
}

void *arena_reserve(Arena *arena, size_t bytes) {
    char *region = NULL;
    spin_lock(&arena->lock);
    if (bytes <= (size_t)(arena->regions_end - arena->next_region)) {
        region = arena->next_region;
        arena->next_region += whole_granules(bytes);
    }
    spin_unlock(&arena->lock);
    return region;
}

bool arena_commit(Arena *arena, void *start, size_t bytes, Problem *problem) {
    return segment_commit(&arena->segment, start, bytes, problem);
}

/* A huge page is usually much cheaper than its small pages. But the host may first have to compact
 * its memory, or fetch the page from a hypervisor. The arena then does without for a while. */
static bool try_huge_page(Arena *arena, void *start) {
    if (atomic_fetch_sub(&arena->huge_page_pause, 1) > 0) {
        return false;
    }
    const int64_t began_ns = wall_ns();
    const bool made = segment_populate_huge(start);
    const bool paid = made && wall_ns() - began_ns < arena->huge_page_worth_ns;
    atomic_store(&arena->huge_page_pause, paid ? 0 : HUGE_PAGE_PAUSE);
    return made;
}

bool arena_populate(Arena *arena, void *start, size_t bytes, Problem *problem) {
    return (bytes == HUGE_PAGE_BYTES && try_huge_page(arena, start)) ||
           segment_populate(start, bytes) || arena_commit(arena, start, bytes, problem);
}

void arena_recover(Arena *arena) {
    /* A thread of the supervisor may hold the lock too, but only for a moment. */
    for (int attempt = 0; attempt < 200; attempt++) {
        if (!atomic_load(&arena->lock.held)) {
            return;
        }
        usleep(1000);
    }
    spin_unlock(&arena->lock);
}

/* ---- The pool ---- */

typedef struct {
    size_t index;
    size_t bytes;
} SizeClass;

/* The sizes are 16, 32, ... 128, 160, 192, 224, 256, 320, ...: four for each doubling. */
static SizeClass size_class(size_t bytes) {
    const size_t last = (bytes > 0 ? bytes - 1 : 0) / BLOCK_ALIGNMENT;
    const size_t shift = (size_t)(61 - __builtin_clzll(last | CLASSES_PER_DOUBLING));
    const size_t step = last >> shift;
    return (SizeClass){shift * CLASSES_PER_DOUBLING + step,
                       ((step + 1) << shift) * BLOCK_ALIGNMENT};
}

static void *pool_used_up(const Arena *arena, Problem *problem) {
    if (arena_is_whole(arena, "stacks and processes", problem)) {
        problem_set(problem, STATUS_LIMIT,
                    "the %zu MiB reserved for stacks and processes are used up",
                    arena->pool_bytes >> 20);
    }
    return NULL;
}

/* A run that needs few blocks is spared the cost of a huge page. */
static size_t next_growth(const Arena *arena) {
    char *end = arena->small_committed;
    const bool huge = end == huge_page_of(end) && end - arena->regions_end >= HUGE_PAGE_BYTES &&
                      arena->big_bottom - end >= HUGE_PAGE_BYTES;
    return huge ? HUGE_PAGE_BYTES : GRANULE_BYTES;
}

static void *cut_small_block(Arena *arena, size_t bytes, Problem *problem) {
    char *block = arena->small_top;
    while (block + bytes > arena->small_committed) {
        const size_t more = next_growth(arena);
        if (!arena_populate(arena, arena->small_committed, more, problem)) {
            return NULL;
        }
        arena->small_committed += more;
    }
    arena->small_top += bytes;
    return block;
}

/* Commits only the first granule, so the block is in the same state as a freed one. */
static void *cut_big_block(Arena *arena, size_t bytes, Problem *problem) {
    char *block = arena->big_bottom - bytes;
    if (!arena_commit(arena, block, GRANULE_BYTES, problem)) {
        return NULL;
    }
    arena->big_bottom = block;
    return block;
}

static void *take_block(Arena *arena, SizeClass size, Problem *problem) {
    FreeBlock *block = arena->free_blocks[size.index];
    if (block != NULL) {
        arena->free_blocks[size.index] = block->next;
        return block;
    }
    if (size.bytes > (size_t)(arena->big_bottom - arena->small_top)) {
        return pool_used_up(arena, problem);
    }
    return size.bytes < BIG_BLOCK_BYTES ? cut_small_block(arena, size.bytes, problem)
                                        : cut_big_block(arena, size.bytes, problem);
}

void *arena_allocate(Arena *arena, size_t bytes, Problem *problem) {
    if (bytes > arena->pool_bytes) {
        return pool_used_up(arena, problem);
    }
    const SizeClass size = size_class(bytes);
    spin_lock(&arena->lock);
    void *block = take_block(arena, size, problem);
    spin_unlock(&arena->lock);
    if (block != NULL && size.bytes >= BIG_BLOCK_BYTES &&
        !arena_commit(arena, block, bytes, problem)) {
        arena_free(arena, block, bytes);
        return NULL;
    }
    return block;
}

void *arena_allocate_zeroed(Arena *arena, size_t bytes, Problem *problem) {
    void *block = arena_allocate(arena, bytes, problem);
    return block != NULL ? memset(block, 0, bytes) : NULL;
}

void arena_free(Arena *arena, void *block, size_t bytes) {
    if (block == NULL) {
        return;
    }
    const SizeClass size = size_class(bytes);
    if (size.bytes >= BIG_BLOCK_BYTES) {
        segment_release((char *)block + GRANULE_BYTES, size.bytes - GRANULE_BYTES);
    }
    FreeBlock *freed = block;
    spin_lock(&arena->lock);
    freed->next = arena->free_blocks[size.index];
    arena->free_blocks[size.index] = freed;
    spin_unlock(&arena->lock);
}
