/* The hash covers each running process's stack, the words that have been written, and the
 * history of kernel operations. */
#include "interp/explore/state_hash.h"

#include "interp/object/access.h"
#include "interp/runtime/spinning.h"

enum {
    MAX_STACK_SLOTS = 512,
    MAX_WRITTEN_WORDS = 512,
};

/* What a process does between steps follows from its state and from what it read. */
void state_hash_announce(StateHash *hasher, const Worker *worker) {
    CeHash *ce = &hasher->ces[worker_ce(worker)->id];
    const bool deep = stack_slot_count(&worker->process->stack) > MAX_STACK_SLOTS;
    if (deep || worker->vm.cx.free != ce->free) {
        ce->allocated = hash_combine(hash_combine(ce->allocated, ce->local), ce->observed);
        ce->free = worker->vm.cx.free;
    }
    ce->local = deep ? ce->allocated : hash_running_process(worker);
}

static const Value *place_at(const World *world, uint64_t address) {
    if (address < world->heap->reserved * CHUNK_WORDS) {
        return world->heap->base + address;
    }
    return &cell_at(world, address)->value;
}

static void note_write(StateHash *hasher, const CeHash *ce, const Value *place) {
    if (word_map_get(&hasher->is_written, (uintptr_t)place) != 0) {
        return;
    }
    if (hasher->is_written.count == MAX_WRITTEN_WORDS) {
        hasher->history = hash_combine(hash_combine(hasher->history, ce->local), ce->allocated);
        return;
    }
    word_map_set(&hasher->is_written, (uintptr_t)place, 1);
    buffer_append(&hasher->written, &place, sizeof place);
}

void state_hash_step(StateHash *hasher, const Worker *worker, Step step) {
    const World *world = &hasher->runtime->world;
    const uint32_t id = worker_ce(worker)->id;
    CeHash *ce = &hasher->ces[id];
    if (step.kind == STEP_JOINING) {
        /* A sum, so that every order of these steps gives the same state. */
        hasher->history += hash_combine(0, (uint64_t)worker->process->id);
        return;
    }
    const bool moved = world->heap->collections > 0;
    if (step.kind == STEP_ORDERED || step.kind == STEP_CREATION || moved) {
        hasher->history = hash_combine(hash_combine(hasher->history, id), ce->local);
        ce->observed = hasher->history;
        return;
    }
    ce->observed = 0;
    for (size_t i = 0; i < step.words; i++) {
        const Value *place = place_at(world, step.address + i);
        ce->observed = hash_value(world, ce->observed, *place);
        if (step.kind == STEP_WRITE) {
            note_write(hasher, ce, place);
        }
    }
}

uint64_t state_hash_value(const StateHash *hasher, const CeSet *waiting) {
    const World *world = &hasher->runtime->world;
    uint64_t state = hash_combine(hasher->history, world->heap->program.used);
    for (uint32_t id = 0; id < world->machine->hardware.processors; id++) {
        state = hash_combine(state, ce_set_has(waiting, id) ? hasher->ces[id].local : 0);
        state = hash_combine(state, hasher->ces[id].allocated);
    }
    /* A sum, because the order in which the words were first written does not matter. */
    const Value *const *places = (const void *)hasher->written.bytes;
    const size_t count = world->heap->collections == 0 ? hasher->is_written.count : 0;
    for (size_t i = 0; i < count; i++) {
        state += hash_value(world, hash_value(world, 0, (uintptr_t)places[i]), *places[i]);
    }
    return state;
}
