/* Only the supervisor can reach the bytes, so the CE asks it to do the copying. */
#include "interp/io/supervisor_buffer.h"

#include <string.h>

typedef struct {
    Buffer *buffer;
    void *destination;
} Copy;

static void copy_and_free(void *argument) {
    const Copy *copy = argument;
    memcpy(copy->destination, copy->buffer->bytes, copy->buffer->length);
    buffer_free(copy->buffer);
}

void copy_from_supervisor(Context *cx, Buffer *buffer, void *destination) {
    if (buffer->length > 0) {
        Copy *copy = allocate_shared(cx, sizeof *copy);
        *copy = (Copy){buffer, destination};
        ce_call_host(cx->ce, HOST_FILES, copy_and_free, copy);
        arena_free(cx->world->arena, copy, sizeof *copy);
    }
}
