#include "interp/parallel/local_steps.h"

#include "interp/object/heap.h"
#include "interp/parallel/joins.h"
#include "interp/scheduler/policy.h"

/* Observers, the REPL and the tree of descendants all follow processes across CEs. */
void allow_local_operations(Runtime *runtime) {
    World *world = &runtime->world;
    if (ce_runs_alone(worker_ce(runtime->workers[0])) || !runtime->policy->works_locally ||
        world->observers.first != NULL || runtime->repl != NULL ||
        world->machine->kill_reach == KILL_DESCENDANTS) {
        return;
    }
    world->has_local_operations = true;
    for (int64_t id = 0; id < world->machine->hardware.processors; id++) {
        Worker *worker = runtime->workers[id];
        worker->census = &worker->own_census;
        runtime->censuses[runtime->census_count++] = worker->census;
    }
}

static bool is_local(const Worker *worker) {
    return worker_ce(worker)->is_local;
}

/* An idle CE would have to be woken for a process that becomes ready. */
static bool all_are_busy(const Worker *worker) {
    return worker->runtime->idle_count == 0;
}

static bool goes_to_local_queue(const Process *process) {
    return process->bound_to == NOWHERE && process->priority == 0;
}

static bool makes_locally(const Worker *worker, int32_t location) {
    const bool has_struct =
        worker->census->free_processes != NULL || worker->runtime->census.free_processes == NULL;
    /* census_merge needs a child's id to be above its parent's. */
    const bool has_id = worker->next_id < worker->ids_end && worker->next_id > worker->process->id;
    return has_struct && has_id && all_are_busy(worker) && location == NOWHERE &&
           worker->process->dynamic.priority == make_fixnum(0);
}

void widen_unless_making_locally(Worker *worker, int32_t location) {
    if (is_local(worker) && !makes_locally(worker, location)) {
        widen_step(worker_context(worker));
    }
}

/* Another CE may be changing the future's process meanwhile, but never so that it seems to be in
 * this CE's queue. A Process struct is only ever reused as one. */
static bool is_in_local_queue(const Worker *worker, const Future *future) {
    const Process *process = __atomic_load_n(&future->process, __ATOMIC_RELAXED);
    return process != NULL &&
           __atomic_load_n(&process->run_queue, __ATOMIC_RELAXED) == &worker->local;
}

void widen_unless_awaiting_locally(Worker *worker, const Future *future) {
    if (is_local(worker) &&
        (!is_in_local_queue(worker, future) || worker->process->in_first_turn)) {
        widen_step(worker_context(worker));
    }
}

/* Only the CE that made a process ends it locally. So no other CE's local step touches a join whose
 * children were all made here. A join with many is not worth looking through. */
static bool is_own_join(const Worker *worker, const Join *join) {
    const size_t most_children = 8;
    const size_t count = vector_length(join->children);
    if (join->rule != JOIN_ALL || count > most_children) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Process *child =
            untag(load_acquire(&as_vector(join->children)->items[i]), TAG_FIXNUM);
        if (child != NULL && __atomic_load_n(&child->census, __ATOMIC_RELAXED) != worker->census) {
            return false;
        }
    }
    return true;
}

void widen_unless_joining_locally(Worker *worker, Value join) {
    if (is_local(worker) &&
        (!is_own_join(worker, as_join(join)) || worker->process->in_first_turn)) {
        widen_step(worker_context(worker));
    }
}

/* A parent that is not yet waiting may be making more children on another CE. */
static bool may_settle_locally(const Worker *worker, const Process *process) {
    if (process->kind != PROCESS_CHILD) {
        return process->kind == PROCESS_FUTURE;
    }
    const Join *join = as_join(process->result_to);
    return is_own_join(worker, join) && join->waitable.waiters.first != NULL;
}

static bool ends_locally(const Worker *worker, const Process *process) {
    if (process->census != worker->census || !may_settle_locally(worker, process) ||
        process->claims != NIL || process->measuring > 0 || process->thread != FALSE_VALUE) {
        return false;
    }
    const Process *waiter = as_waitable(process->result_to)->waiters.first;
    while (waiter != NULL && goes_to_local_queue(waiter)) {
        waiter = waiter->next;
    }
    return waiter == NULL && all_are_busy(worker);
}

void widen_unless_finishing_locally(Worker *worker, Value result) {
    if (is_local(worker) &&
        (has_type(result, TYPE_FAILURE) || !ends_locally(worker, worker->process))) {
        widen_step(worker_context(worker));
    }
}

static bool takes_locally(const Worker *worker) {
    const Runtime *runtime = worker->runtime;
    const Process *next = worker->local.processes.last;
    if (next == NULL || next->killed || next->requests != NIL) {
        return false;
    }
    const bool is_called_away =
        runtime->world.heap->collection_wanted || worker->swap_with != NULL || worker->awaits_swap;
    const bool others_come_first = worker->arrivals.processes.first != NULL ||
                                   runtime->prioritised.count > 0 || runtime->first_alarm != NULL;
    return !is_called_away && !others_come_first && all_are_busy(worker);
}

void widen_unless_taking_locally(Worker *worker) {
    if (is_local(worker) && !takes_locally(worker)) {
        ce_widen(worker_ce(worker));
    }
}
