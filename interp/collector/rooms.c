#include "interp/collector/rooms.h"

enum {
    SMALLEST_ROOM_WORDS = 32,
    LARGEST_ROOM_WORDS = 512,
};

static size_t words_left(uint64_t address) {
    return (CHUNK_WORDS - address % CHUNK_WORDS) % CHUNK_WORDS;
}

/* Takes from `least` to `most` words by compare-and-swap. Fails if too few are left. */
static bool carve(const Heap *heap, OpenChunk *open, size_t least, size_t most, Room *room) {
    uint64_t address = atomic_load(open);
    while (words_left(address) >= least) {
        const size_t words = words_left(address) < most ? words_left(address) : most;
        if (atomic_compare_exchange_weak(open, &address, address + words)) {
            room->free = heap->base + address;
            room->end = room->free + words;
            return true;
        }
    }
    return false;
}

static Room carve_or_open(Context *cx, OpenChunk *open, uint32_t home, size_t least, size_t most) {
    Heap *heap = cx->world->heap;
    Room room = {0};
    ce_charge(cx->ce, ACTIVITY_MEMORY, cx->machine->hardware.memory_test_and_set);
    if (carve(heap, open, least, most, &room)) {
        return room;
    }
    ce_begin_ordered(cx->ce);
    /* Another CE may have opened a chunk while this one waited. */
    if (!carve(heap, open, least, most, &room)) {
        pass_lock(cx, &heap->lock, LOCK_OF_HEAP, cx->machine->cost_heap_refill);
        room.free = heap_take_chunks(cx, 1, CHUNK_COPIES, home);
        room.end = room.free + most;
        atomic_store(open, heap_address(heap, room.end));
    }
    ce_end_ordered(cx->ce);
    return room;
}

Value *find_room(Context *cx, Room *room, OpenChunk *open, uint32_t home, size_t words) {
    if (open == NULL) {
        room->free = heap_take_chunks(cx, 1, CHUNK_COPIES, home);
        room->end = room->free + CHUNK_WORDS;
    } else if (words >= SMALLEST_ROOM_WORDS) {
        /* What is left of the room may yet serve smaller objects. */
        return carve_or_open(cx, open, home, words, words).free;
    } else {
        const size_t doubled = room->carved_words + SMALLEST_ROOM_WORDS;
        const size_t most = doubled < LARGEST_ROOM_WORDS ? doubled : LARGEST_ROOM_WORDS;
        const size_t carved_words = room->carved_words + most;
        *room = carve_or_open(cx, open, home, words, most);
        room->carved_words = carved_words;
    }
    room->free += words;
    return room->free - words;
}
