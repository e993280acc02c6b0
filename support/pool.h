/* Host memory that is freed all at once. Plans and results are webs of small lists and texts that
 * share their parts and last as long as a command, so one pool owns them all.
 * A zeroed Pool or LIST is empty and ready for use. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

typedef struct {
    Buffer blocks;  /* An array of pointers to free. */
    json_t *values; /* An array of JSON values to release. */
} Pool;

void pool_free(Pool *pool);

/* Zero-filled. */
void *pool_allocate(Pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));
char *pool_format(Pool *pool, const char *format, ...) PRINTF_LIKE(2);

/* Each makes the pool the owner of its argument, and returns it. The first two accept NULL. */
void *pool_keep(Pool *pool, void *block);
json_t *pool_json(Pool *pool, json_t *value);
const char *pool_text(Pool *pool, const Buffer *text);

/* An array that grows in a pool. Adding an item may move the others. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count;                                                                              \
    }

#define LIST_ADD(pool, list, ...)                                                                  \
    ((list).items = (__typeof__((list).items))pool_grow(pool, (void *)(list).items, (list).count,  \
                                                        sizeof *(list).items),                     \
     (list).items[(list).count++] = (__VA_ARGS__))

/* Declares `item` as a pointer to each item in turn. */
#define FOR_EACH(item, list)                                                                       \
    for (__typeof__(*(list).items) *item = (list).items;                                           \
         (list).count > 0 && item < (list).items + (list).count; item++)

/* For LIST_ADD: returns the array, or a copy of it, with room for one more item. */
void *pool_grow(Pool *pool, void *items, size_t count, size_t size);
