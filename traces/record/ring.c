/* A circular buffer with two counters that only grow: the bytes from `read` to `written`, modulo
 * the size, are waiting for the reader. Writers take turns under a robust mutex. */
#include "traces/record/ring.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

#include "support/waiting.h"

enum {
    RING_BYTES = 1 << 20,
    ALERT_BYTES = RING_BYTES / 4, /* The reader is woken each time this much has been written. */
};

#define READER_NAP_NS (50 * NS_PER_MILLISECOND)

struct Ring {
    pthread_mutex_t writer;
    atomic_size_t written; /* Both count from the start of the stream. */
    atomic_size_t read;
    atomic_bool writer_waits;
    sem_t has_bytes;
    sem_t has_room;
    char bytes[RING_BYTES];
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

Ring *ring_create(void) {
    Ring *ring =
        mmap(NULL, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (ring == MAP_FAILED) {
        return NULL;
    }
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&ring->writer, &attributes);
    pthread_mutexattr_destroy(&attributes);
    semaphore_init(&ring->has_bytes, 0);
    semaphore_init(&ring->has_room, 0);
    return ring;
}

void ring_destroy(Ring *ring) {
    munmap(ring, sizeof(Ring));
}

static void wait_for_room(Ring *ring) {
    atomic_store(&ring->writer_waits, true);
    ring_alert(ring);
    semaphore_wait(&ring->has_room);
}

static void put(Ring *ring, const char *bytes, size_t length) {
    while (length > 0) {
        const size_t written = atomic_load(&ring->written);
        const size_t room = RING_BYTES - (written - atomic_load(&ring->read));
        if (room == 0) {
            wait_for_room(ring);
            continue;
        }
        const size_t offset = written % RING_BYTES;
        const size_t piece = smaller(length, smaller(room, RING_BYTES - offset));
        memcpy(ring->bytes + offset, bytes, piece);
        /* The release makes the bytes visible before the count that covers them. */
        atomic_store_explicit(&ring->written, written + piece, memory_order_release);
        if (written % ALERT_BYTES + piece >= ALERT_BYTES) {
            ring_alert(ring);
        }
        bytes += piece;
        length -= piece;
    }
}

void ring_write(Ring *ring, const void *head, size_t head_bytes, const void *body,
                size_t body_bytes) {
    const int error = pthread_mutex_lock(&ring->writer);
    if (error == 0) {
        put(ring, head, head_bytes);
        put(ring, body, body_bytes);
    }
    /* A writer that died may have left half a message. The mutex is deliberately not marked
     * consistent again, so every later lock fails and nothing is written after that half. */
    if (error == 0 || error == EOWNERDEAD) {
        pthread_mutex_unlock(&ring->writer);
    }
}

void ring_read(Ring *ring, Buffer *bytes) {
    const size_t read = atomic_load(&ring->read);
    const size_t length = atomic_load(&ring->written) - read;
    const size_t offset = read % RING_BYTES;
    const size_t before_wrap = smaller(length, RING_BYTES - offset);
    buffer_append(bytes, ring->bytes + offset, before_wrap);
    buffer_append(bytes, ring->bytes, length - before_wrap);
    atomic_store(&ring->read, read + length);
    if (atomic_exchange(&ring->writer_waits, false)) {
        sem_post(&ring->has_room);
    }
}

void ring_await(Ring *ring) {
    semaphore_wait_at_most(&ring->has_bytes, READER_NAP_NS);
}

void ring_alert(Ring *ring) {
    sem_post(&ring->has_bytes);
}
