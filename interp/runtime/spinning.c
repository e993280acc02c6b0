/* What a process does follows from its own state and from what it reads. sim/atomics.h watches what
 * it reads and writes, so only its state is left to compare here. */
#include "interp/runtime/spinning.h"

#include "interp/object/heap.h"
#include "interp/runtime/positions.h"
#include "sim/atomics.h"
#include "support/word_map.h"

/* Pointers into the arena count by their offset. */
uint64_t hash_value(const World *world, uint64_t hash, Value value) {
    const uint64_t half_range = UINT64_C(1) << 40;
    const uint64_t offset = value - (uintptr_t)world->heap->base + half_range;
    return hash_combine(hash, offset < 2 * half_range ? ~offset : value);
}

uint64_t hash_running_process(const Worker *worker) {
    const World *world = &worker->runtime->world;
    const Process *process = worker->process;
    const Stack *stack = &process->stack;
    const Value scalars[] = {
        (Value)process->id,        stack->frozen.segment,  stack->frozen.used,
        process->dynamic.handlers, process->dynamic.winds, process->dynamic.parameters,
        process->random_state,
    };
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof scalars / sizeof scalars[0]; i++) {
        hash = hash_value(world, hash, scalars[i]);
    }
    stack_clear_holes(stack);
    for (size_t i = 0; i < stack_slot_count(stack); i++) {
        hash = hash_value(world, hash, stack->base[i]);
    }
    return hash;
}

static bool is_power_of_two(uint64_t number) {
    return __builtin_popcountll(number) == 1;
}

/* Compares the state at retry 2^n with that at the next retry. Hashing every lap would slow down
 * a loop that never repeats itself, such as one that counts its laps. */
void sleep_if_spinning(Worker *worker, uint64_t retries) {
    const Vm *vm = &worker->vm;
    const bool compares = retries > 0 && is_power_of_two(retries - 1);
    /* A CE with lazy futures on its stack must look for idle CEs to give them to. */
    if ((!compares && !is_power_of_two(retries)) || stack_mark_count(vm->stack) > 0 ||
        worker->runtime->world.follows_schedule) {
        return;
    }
    const uint64_t made = hash_combine((uintptr_t)vm->cx.free, vm->futures);
    const uint64_t state = hash_combine(hash_running_process(worker), made);
    const bool repeats = compares && state == worker->state_a_lap_ago;
    worker->state_a_lap_ago = state;
    if (repeats && !atomic_sleep(worker_ce(worker), vm->poll_at)) {
        Problem problem;
        describe_endless_spinning(worker->runtime, &problem);
        ce_stop(worker_ce(worker), &problem);
    }
}

void describe_endless_spinning(const Runtime *runtime, Problem *problem) {
    Buffer text = {0};
    buffer_append_text(&text, "deadlock: every process that can run is in a loop that none leaves");
    for (uint32_t id = 0; id < runtime->world.machine->hardware.processors; id++) {
        const Process *process =
            runtime->workers[id] != NULL ? runtime->workers[id]->process : NULL;
        if (process != NULL) {
            buffer_append_text(&text, "\n  ");
            format_position(&text, process_position(process), runtime->world.invocation.name);
            buffer_append_text(&text, ": ");
            describe_process(&text, process->id, process->kind, process->made_at);
            buffer_append_text(&text, " spins");
        }
    }
    problem_set(problem, STATUS_DEADLOCK, "%s", buffer_text(&text));
    buffer_free(&text);
}
