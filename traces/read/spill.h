/* An array of any length in a fixed amount of memory: pages that do not fit go to a temporary
 * file, which has no name and is made only when needed. Items start as zeros. A failure of the file
 * is remembered, to be asked for once at the end. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "support/status.h"

typedef struct Spill Spill;

Spill *spill_create(size_t item_bytes);
void spill_destroy(Spill *spill);

/* The item, to read or to change. The pointer is good until the next call on this array. */
const void *spill_read(Spill *spill, int64_t index) __attribute__((returns_nonnull));
void *spill_change(Spill *spill, int64_t index) __attribute__((returns_nonnull));

/* Fails with STATUS_HOST if any page was lost. */
bool spill_check(const Spill *spill, Problem *problem);
