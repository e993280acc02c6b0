/* The first CE to see a request for a collection interrupts the others, and each comes here at its
 * next poll. The last to arrive starts the tracing. Whichever ends it sweeps and wakes all. */
#include "interp/collector/collection.h"

#include "interp/collector/survey.h"
#include "interp/collector/sweep.h"
#include "interp/io/streams.h"

/* The heap counts as full when this much of it is live, since a program would spend nearly all its
 * time collecting. */
enum {
    FULL_PERCENT = 90
};

static void interrupt_others(const Worker *worker) {
    for (int64_t id = 0; id < worker_machine(worker)->hardware.processors; id++) {
        const Worker *other = worker->runtime->workers[id];
        if (other != worker) {
            ce_interrupt(worker_ce(worker), worker_ce(other));
        }
    }
}

/* Each CE's allocation chunk was in from-space, so its next allocation must take a new one. */
static void reset_allocation(Runtime *runtime) {
    runtime->world.compiler_room = (Room){0};
    for (int64_t id = 0; id < runtime->world.machine->hardware.processors; id++) {
        Context *cx = &runtime->workers[id]->vm.cx;
        cx->free = NULL;
        cx->limit = NULL;
        cx->chunk_end = NULL;
    }
}

static void release_others(Worker *worker) {
    Runtime *runtime = worker->runtime;
    runtime->world.heap->collections++;
    runtime->world.heap->collection_wanted = false;
    runtime->collection->others_interrupted = false;
    runtime->collection->arrived = 0;
    runtime->collection->under_way = false;
    for (int64_t id = 0; id < worker_machine(worker)->hardware.processors; id++) {
        ce_wake(worker_ce(worker), worker_ce(runtime->workers[id]));
    }
}

static void finish_collection(Worker *worker, size_t heap_words, size_t stack_words) {
    Runtime *runtime = worker->runtime;
    Context *cx = worker_context(worker);
    streams_close_dropped(cx, survives);
    if (is_watched(cx)) {
        cx->watcher->on_collection(cx->watcher, cx);
    }
    sweep(&runtime->world);
    reset_allocation(runtime);
    if (heap_words * sizeof(Value) > (size_t)cx->machine->heap_max_bytes / 100 * FULL_PERCENT) {
        heap_is_full(cx);
    }
    heap_check_compiler_space(cx);
    const size_t traced = heap_words + stack_words;
    heap_plan_collection(runtime->world.heap, cx->machine, traced);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_GC,
                         .pid = NO_PROCESS,
                         .other = (int64_t)traced,
                         .amount = ce_now(cx->ce) - runtime->collection->start});
    release_others(worker);
}

static void collect_alone(Worker *worker) {
    Runtime *runtime = worker->runtime;
    take_survey(runtime);
    Copier copier;
    copier_begin(&copier, worker_context(worker), NULL);
    add_gray(&copier, (Gray){.kind = GRAY_WORLD, .start = &runtime->world});
    trace_all(&copier);
    for (Process *process = youngest_process(runtime); process != NULL; process = process->older) {
        add_gray(&copier, (Gray){.kind = GRAY_PROCESS, .start = process});
        trace_all(&copier);
    }
    copier_end(&copier);
    ce_charge(worker_ce(worker), ACTIVITY_GC,
              (Cycles)words_traced(&copier) * worker_machine(worker)->cost_collect_word);
    finish_collection(worker, copier.heap_words, copier.stack_words);
}

static void wait_for_end(Worker *worker) {
    const Heap *heap = worker->runtime->world.heap;
    const uint64_t collections = heap->collections;
    while (heap->collections == collections) {
        ce_park(worker_ce(worker), ACTIVITY_GC, CYCLES_NEVER);
    }
}

static void arrive(Worker *worker) {
    const Machine *machine = worker_machine(worker);
    Collection *collection = worker->runtime->collection;
    WorkPool *pool = &collection->pool;
    const bool last =
        ++collection->arrived + worker->runtime->reading_count == machine->hardware.processors;
    if (last) {
        collection->under_way = true;
        pool->members = collection->arrived;
        collection->start = ce_now(worker_ce(worker));
        ce_charge(worker_ce(worker), ACTIVITY_GC, machine->cost_collect_start);
    }
    if (machine->collector == COLLECTOR_PARALLEL) {
        if (trace_in_parallel(worker, pool, last)) {
            finish_collection(worker, pool->heap_words, pool->stack_words);
        }
    } else if (last) {
        collect_alone(worker);
    } else {
        wait_for_end(worker);
    }
}

void join_collection(Worker *worker) {
    const Heap *heap = worker->runtime->world.heap;
    Collection *collection = worker->runtime->collection;
    while (heap->collection_wanted) {
        ce_begin_activity(worker_ce(worker), ACTIVITY_GC);
        if (!collection->others_interrupted) {
            collection->others_interrupted = true;
            interrupt_others(worker);
        }
        if (collection->under_way) {
            /* This CE is back from the host's input, and the others have begun without it. */
            wait_for_end(worker);
        } else {
            arrive(worker);
        }
        ce_begin_activity(worker_ce(worker), ACTIVITY_WORK);
    }
}
