/* An array of any length in at most 4 MB of memory. Pages that do not fit go to a temporary file,
 * which is made only when needed. Items start as zeros. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct PagedArray PagedArray;

PagedArray *paged_create(size_t item_bytes);
void paged_free(PagedArray *array);

/* The item, to read or to change. The pointer is valid only until the next call on this array. */
const void *paged_read(PagedArray *array, int64_t index) __attribute__((returns_nonnull));
void *paged_change(PagedArray *array, int64_t index) __attribute__((returns_nonnull));
