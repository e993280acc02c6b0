#include "interp/io/parcel.h"

#include <string.h>

typedef struct {
    Buffer *parcel;
    void *destination;
} Delivery;

static void deliver(void *argument) {
    const Delivery *delivery = argument;
    memcpy(delivery->destination, delivery->parcel->bytes, delivery->parcel->length);
    buffer_free(delivery->parcel);
}

void collect_parcel(Context *cx, Buffer *parcel, void *destination) {
    if (parcel->length > 0) {
        Delivery *delivery = allocate_shared(cx, sizeof *delivery);
        *delivery = (Delivery){parcel, destination};
        ce_call_host(cx->ce, HOST_FILES, deliver, delivery);
        arena_free(cx->world->arena, delivery, sizeof *delivery);
    }
}
