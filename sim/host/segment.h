/* A sparse file in shared memory, mapped whole. It has no name, so it vanishes with the last OS
 * process that uses it. Touch only what has been committed, as the host may have no room for the
 * rest. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "support/status.h"

/* Memory is committed and released in granules, which are a multiple of every host's page size. */
enum {
    GRANULE_BYTES = 64 << 10,
    HUGE_PAGE_BYTES = 2 << 20,
};

typedef struct {
    int file; /* Or -1. */
    char *mapping;
    size_t mapped_bytes;
    char *start; /* Of the usable part; aligned to a huge page. */
} Segment;

static inline size_t whole_granules(size_t bytes) {
    return (bytes + GRANULE_BYTES - 1) / GRANULE_BYTES * GRANULE_BYTES;
}

static inline char *huge_page_of(void *address) {
    return (char *)address - (uintptr_t)address % HUGE_PAGE_BYTES;
}

bool segment_create(Segment *segment, size_t bytes, Problem *problem);
void segment_destroy(const Segment *segment);
bool segment_commit(const Segment *segment, const void *start, size_t bytes, Problem *problem);

/* Commits and maps the huge page at `start`, if the host has one to give. Any OS process then maps
 * it with one fault. */
bool segment_populate_huge(void *start);

/* Commits and maps granules in one call, which is cheaper than a fault for each page. If it fails,
 * segment_commit either works or says why. */
bool segment_populate(void *start, size_t bytes);

/* Gives whole granules back to the host. */
void segment_release(void *start, size_t bytes);
