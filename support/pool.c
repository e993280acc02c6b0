/* A pool only remembers what to free. Each block is its own allocation, so sanitizers see it. */
#include "support/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

void pool_free(Pool *pool) {
    for (size_t i = 0; i < pool->blocks.length / sizeof(void *); i++) {
        free(((void **)pool->blocks.bytes)[i]);
    }
    buffer_free(&pool->blocks);
    json_decref(pool->values);
}

void *pool_keep(Pool *pool, void *block) {
    buffer_append(&pool->blocks, (const void *)&block, sizeof block);
    return block;
}

json_t *pool_json(Pool *pool, json_t *value) {
    if (pool->values == NULL) {
        pool->values = json_array();
    }
    json_array_append_new(pool->values, value);
    return value;
}

const char *pool_text(Pool *pool, const Buffer *text) {
    pool_keep(pool, text->bytes);
    return buffer_text(text);
}

void *pool_allocate(Pool *pool, size_t count, size_t size) {
    return pool_keep(pool, must_allocate(count, size));
}

char *pool_format(Pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = pool_allocate(pool, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

/* A list needs no field for its capacity, which is its count rounded up to a power of two. */
void *pool_grow(Pool *pool, void *items, size_t count, size_t size) {
    if (count == 0) {
        return pool_allocate(pool, 1, size);
    }
    const bool is_full = (count & (count - 1)) == 0;
    return is_full ? memcpy(pool_allocate(pool, 2 * count, size), items, count * size) : items;
}
