#include "interp/process/joins.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/process/lifecycle.h"
#include "interp/process/scheduler.h"
#include "interp/process/whereabouts.h"
#include "support/memory.h"

typedef struct {
    const char *name;
    JoinRule rule;
} Construct;

static const Construct constructs[] = {
    {"pcall", JOIN_ALL},
    {"pmapcar", JOIN_ALL},
    {"exlambda", JOIN_ALL},
    {"par-or", JOIN_OR},
};

static Value *results_of(const Join *join) {
    return as_vector(join->results)->items;
}

static Value *children_of(const Join *join) {
    return as_vector(join->children)->items;
}

/* The outcome once every child has returned without settling it sooner. */
static Value final_outcome(const Join *join) {
    return join->rule == JOIN_ALL ? join->results : FALSE_VALUE;
}

Value make_join(Context *cx, const char *construct, size_t count) {
    for (size_t i = 0; i < COUNT_OF(constructs); i++) {
        if (strcmp(constructs[i].name, construct) == 0) {
            Join *join = NEW_OBJECT(cx, TYPE_JOIN, Join, results);
            join->id = EVENT_ABSENT;
            join->rule = constructs[i].rule;
            join->construct = constructs[i].name;
            join->unfinished = count;
            join->results = make_slots(cx, TYPE_VECTOR, count, UNBOUND);
            join->children = make_slots(cx, TYPE_VECTOR, count, 0);
            join->outcome = count == 0 ? final_outcome(join) : UNBOUND;
            join->monitor = FALSE_VALUE;
            return object_value(join);
        }
    }
    return FALSE_VALUE;
}

bool join_tests_result(Value join) {
    return as_join(join)->rule != JOIN_ALL;
}

Process *make_child(Worker *worker, Value join, size_t index, Value thunk, Process *parent,
                    Position made_at) {
    Join *place = as_join(join);
    if (place->id == EVENT_ABSENT) {
        place->id = worker->runtime->joins_made++;
    }
    const ProcessKind kind = place->monitor != FALSE_VALUE ? PROCESS_BODY : PROCESS_CHILD;
    Process *child =
        make_process(worker, (Birth){kind, thunk, parent, made_at, place->construct, place->id});
    child->result_to = join;
    child->index = index;
    child->interruptible = place->rule != JOIN_ALL;
    children_of(place)[index] = tag_pointer(child, TAG_FIXNUM);
    return child;
}

void fork_child(Worker *worker, Value join, size_t index, Value thunk) {
    if (as_join(join)->outcome == UNBOUND) {
        const Position here = worker_position(worker);
        schedule_new(worker, make_child(worker, join, index, thunk, worker->process, here));
    }
}

static void record_join(Worker *worker, const Join *join, int64_t pid) {
    if (join->id != EVENT_ABSENT) {
        record_event(worker, (Event){.kind = EVENT_JOIN, .pid = pid, .other = join->id});
    }
}

Value await_join(Worker *worker, Value join, WaitReason reason) {
    Join *place = as_join(join);
    pass_object_lock(worker, &place->waitable.lock);
    if (place->outcome == UNBOUND) {
        block_process(worker, reason, join);
    } else {
        record_join(worker, place, worker->process->id);
    }
    return place->outcome;
}

/* Hands the parent the outcome, so that it needs no further turn to fetch it. */
static void settle(Worker *worker, Join *join, Value outcome, int64_t by) {
    join->outcome = outcome;
    for (size_t i = 0; join->unfinished > 0 && i < vector_length(join->children); i++) {
        Process *child = untag(children_of(join)[i], TAG_FIXNUM);
        children_of(join)[i] = 0;
        if (child != NULL) {
            kill_process(worker, child, by);
        }
    }
    Process *parent = join->waitable.waiters.first;
    if (parent != NULL) {
        stack_return(&parent->stack, outcome);
        resume_process(worker, parent, by);
        record_join(worker, join, parent->id);
    }
}

void finish_child(Worker *worker, Value result) {
    const int64_t id = worker->process->id;
    const size_t index = worker->process->index;
    Join *join = as_join(worker->process->result_to);
    const bool failed = has_type(result, TYPE_FAILURE);
    pass_object_lock(worker, &join->waitable.lock);
    results_of(join)[index] = result;
    children_of(join)[index] = 0;
    join->unfinished--;
    end_process(worker, failed ? "failed" : "returned");
    if (failed || (join->rule == JOIN_OR && result != FALSE_VALUE)) {
        settle(worker, join, result, id);
    } else if (join->unfinished == 0) {
        settle(worker, join, final_outcome(join), id);
    }
}
