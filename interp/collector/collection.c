#include "interp/collector/collection.h"

#include "interp/collector/copier.h"
#include "interp/process/whereabouts.h"

/* With less room than this left, a program would spend nearly all its time collecting. */
enum {
    FULL_PERCENT = 90
};

static void interrupt_others(const Worker *worker) {
    for (int64_t id = 0; id < worker_machine(worker)->processors; id++) {
        const Worker *other = worker->runtime->workers[id];
        if (other != worker) {
            ce_interrupt(worker_ce(worker), worker_ce(other));
        }
    }
}

static void take_chunks_back(const Runtime *runtime) {
    for (int64_t id = 0; id < runtime->world.machine->processors; id++) {
        Context *cx = &runtime->workers[id]->vm.cx;
        cx->free = NULL;
        cx->limit = NULL;
        cx->chunk_end = NULL;
    }
}

static void collect(Worker *worker) {
    Runtime *runtime = worker->runtime;
    Context *cx = &worker->vm.cx;
    const Machine *machine = cx->machine;
    const Cycles start = ce_now(cx->ce);
    Copier copier;
    copier_begin(&copier, cx);
    trace_globals(&copier, &runtime->world);
    trace_gray(&copier);
    for (Process *process = runtime->youngest; process != NULL; process = process->older) {
        trace_process(&copier, process);
        trace_gray(&copier);
    }
    copier_end(&copier);
    sweep(&runtime->world);
    take_chunks_back(runtime);

    const size_t traced = copier.heap_words + copier.stack_words;
    if (copier.heap_words * sizeof(Value) > (size_t)machine->heap_max_bytes / 100 * FULL_PERCENT) {
        heap_is_full(cx);
    }
    heap_plan_collection(runtime->world.heap, machine, traced);
    ce_charge(cx->ce, ACTIVITY_GC,
              machine->cost_collect_start + (Cycles)traced * machine->cost_collect_word);
    record_event(worker, (Event){.kind = EVENT_GC,
                                 .pid = NO_PROCESS,
                                 .other = (int64_t)traced,
                                 .amount = ce_now(cx->ce) - start});
}

static void release_others(Worker *worker) {
    Runtime *runtime = worker->runtime;
    runtime->world.heap->collections++;
    runtime->world.heap->collection_wanted = false;
    *runtime->collection = (Collection){0};
    for (int64_t id = 0; id < worker_machine(worker)->processors; id++) {
        ce_wake(worker_ce(worker), worker_ce(runtime->workers[id]));
    }
}

void attend_collection(Worker *worker) {
    const Runtime *runtime = worker->runtime;
    const Heap *heap = runtime->world.heap;
    Collection *collection = runtime->collection;
    Ce *ce = worker_ce(worker);
    while (heap->collection_wanted) {
        if (!collection->summoned) {
            collection->summoned = true;
            interrupt_others(worker);
        }
        if (++collection->arrived + runtime->reading_count == worker_machine(worker)->processors) {
            ce_begin_activity(ce, ACTIVITY_GC);
            collect(worker);
            ce_begin_activity(ce, ACTIVITY_WORK);
            release_others(worker);
        } else {
            const uint64_t collections = heap->collections;
            while (heap->collections == collections) {
                ce_park(ce, ACTIVITY_GC, CYCLES_NEVER);
            }
        }
    }
}
