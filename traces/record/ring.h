/* A pipe in shared memory, from any number of OS processes to one reading thread. A message costs
 * no system call unless the ring is filling up. The reader takes no lock, so a writer that is
 * killed cannot hold it up: the stream just ends, perhaps in the middle of a message. */
#pragma once

#include <stddef.h>

#include "support/buffer.h"

typedef struct Ring Ring;

/* Call before forking. Sets errno on failure. */
Ring *ring_create(void);
void ring_destroy(Ring *ring);

/* Writes both parts, of any size, with nothing between them. Waits while the ring is full. */
void ring_write(Ring *ring, const void *head, size_t head_bytes, const void *body,
                size_t body_bytes);

/* Moves all that has been written to the end of `bytes`. */
void ring_read(Ring *ring, Buffer *bytes);

/* The reader sleeps until there is much to read, ring_alert is called, or 50 ms have passed. */
void ring_await(Ring *ring);
void ring_alert(Ring *ring);
