/* After each child ends, `judge` applies the construct's rule to the results so far. */
#include "interp/parallel/joins.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/parallel/killing.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"
#include "support/memory.h"

#define TEXTBOOK_CONSTRUCT "parallel-execute"

typedef struct {
    const char *name;
    JoinRule rule;
} Construct;

static const Construct constructs[] = {
    {"pcall", JOIN_ALL},
    {"pmapcar", JOIN_ALL},
    {"exlambda", JOIN_ALL},
    {"eager", JOIN_ALL},
    {"par", JOIN_ALL},
    {"par-and", JOIN_AND},
    {"par-or", JOIN_OR},
    {"pcond", JOIN_COND},
    {"pcond#", JOIN_COND_BODIES},
    {TEXTBOOK_CONSTRUCT, JOIN_ALL},
};

static Value *results_of(const Join *join) {
    return as_vector(join->results)->items;
}

static Value *children_of(const Join *join) {
    return as_vector(join->children)->items;
}

/* The outcome once every child has returned without settling it sooner. */
static Value final_outcome(const Join *join) {
    const size_t count = vector_length(join->results);
    if (join->rule == JOIN_AND) {
        return count > 0 ? results_of(join)[count - 1] : TRUE_VALUE;
    }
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

StepKind step_of_joining(const Context *cx, Value join) {
    const bool commutes = cx->world->follows_schedule && has_type(join, TYPE_JOIN) &&
                          strcmp(as_join(join)->construct, TEXTBOOK_CONSTRUCT) == 0;
    return commutes ? STEP_JOINING : STEP_ORDERED;
}

static bool is_failure(Value result) {
    return has_type(result, TYPE_FAILURE);
}

static bool is_decisive(const Join *join, Value result) {
    return is_failure(result) || (join->rule == JOIN_OR && result != FALSE_VALUE) ||
           (join->rule == JOIN_AND && result == FALSE_VALUE);
}

static bool is_body(const Join *join, size_t index) {
    return join->rule == JOIN_COND_BODIES && index % 2 == 1;
}

bool join_tests_result(Value join, size_t index) {
    return as_join(join)->rule != JOIN_ALL && !is_body(as_join(join), index);
}

static bool has_winning_test(const Join *join) {
    return join->rule == JOIN_COND_BODIES && results_of(join)[join->leftmost] != UNBOUND;
}

/* Whether a child that has not been forked yet could still bear on the outcome. */
static bool still_matters(const Join *join, size_t index) {
    if (join->outcome != UNBOUND) {
        return false;
    }
    if (has_winning_test(join)) {
        return index == join->leftmost + 1;
    }
    return !is_body(join, index) || results_of(join)[index - 1] != FALSE_VALUE;
}

Process *make_child(Worker *worker, Value join, size_t index, Value thunk, Process *parent,
                    Position made_at) {
    Join *place = as_join(join);
    /* The id is for the observers, and a run with local operations has none. */
    if (place->id == EVENT_ABSENT && !worker_ce(worker)->is_local) {
        place->id = worker->runtime->joins_made++;
    }
    place->parent = parent;
    place->parent_id = parent->id;
    const ProcessKind kind = place->monitor != FALSE_VALUE ? PROCESS_BODY : PROCESS_CHILD;
    Process *child = make_process(
        worker, (ProcessSpec){kind, thunk, parent, made_at, place->construct, place->id});
    child->result_to = join;
    child->index = index;
    child->interruptible = place->rule != JOIN_ALL;
    children_of(place)[index] = tag_pointer(child, TAG_FIXNUM);
    return child;
}

void fork_child(Worker *worker, Value join, size_t index, Value thunk) {
    if (still_matters(as_join(join), index)) {
        const Position here = worker_position(worker);
        schedule_new(worker, make_child(worker, join, index, thunk, worker->process, here));
    }
}

/* The operand that settled a speculative construct, or EVENT_ABSENT if it needed them all. */
static int64_t deciding_operand(const Join *join) {
    if (join->rule == JOIN_COND || join->rule == JOIN_COND_BODIES) {
        const size_t last = join->leftmost + (join->rule == JOIN_COND_BODIES);
        return last < vector_length(join->results) ? (int64_t)last : EVENT_ABSENT;
    }
    for (size_t i = 0; join->rule != JOIN_ALL && i < vector_length(join->results); i++) {
        if (results_of(join)[i] != UNBOUND && is_decisive(join, results_of(join)[i])) {
            return (int64_t)i;
        }
    }
    return EVENT_ABSENT;
}

static void record_join(Worker *worker, const Join *join, Process *parent) {
    report_order_of(worker_context(worker), parent, ORDER_ACQUIRE, object_value(join));
    if (join->id != EVENT_ABSENT) {
        report_event(worker_context(worker), (Event){.kind = EVENT_JOIN,
                                                     .pid = parent->id,
                                                     .other = join->id,
                                                     .amount = deciding_operand(join)});
    }
}

void return_in_place(Value join, size_t index, Value result) {
    Join *place = as_join(join);
    store_release(&results_of(place)[index], result);
    place->returned_in_place++;
}

Value outcome_in_place(Value join) {
    const Join *place = as_join(join);
    const bool all =
        place->rule == JOIN_ALL && place->returned_in_place == vector_length(place->results);
    return all ? place->results : UNBOUND;
}

Value await_join(Worker *worker, Value join, WaitReason reason) {
    Join *place = as_join(join);
    pass_object_lock(worker, &place->waitable.lock, LOCK_OF_JOIN);
    place->unfinished -= place->returned_in_place;
    place->returned_in_place = 0;
    if (place->outcome == UNBOUND && place->unfinished == 0) {
        place->outcome = final_outcome(place);
    }
    if (place->outcome == UNBOUND) {
        block_process(worker, reason, join);
    } else {
        record_join(worker, place, worker->process);
    }
    return place->outcome;
}

static void kill_children(Worker *worker, const Join *join, size_t start, size_t end, int64_t by) {
    for (size_t i = start; i < end; i++) {
        Process *child = untag(children_of(join)[i], TAG_FIXNUM);
        children_of(join)[i] = 0;
        if (child != NULL) {
            kill_with_descendants(worker, child, by);
        }
    }
}

void kill_if_settled(Worker *worker, Value join, size_t index) {
    const Join *place = as_join(join);
    if (place->outcome != UNBOUND) {
        kill_children(worker, place, index, index + 1, place->parent_id);
    }
}

/* The parent may be running a later operand in place, which has to be killed like the others. */
static void ask_parent_to_split(Worker *worker, const Join *join) {
    Process *parent = join->parent;
    if (worker->runtime->world.lazy_futures && join->rule == JOIN_ALL &&
        parent->id == join->parent_id) {
        parent->must_split = true;
        if (parent->state == PROCESS_RUNNING) {
            interrupt_process(worker, parent);
        }
    }
}

/* The outcome is put in the parent's top frame, so the parent need not call the kernel again. */
static void settle(Worker *worker, Join *join, Value outcome, int64_t by) {
    store_release(&join->outcome, outcome);
    if (join->unfinished > 0) {
        kill_children(worker, join, 0, vector_length(join->children), by);
        ask_parent_to_split(worker, join);
    }
    Process *parent = join->waitable.waiters.first;
    if (parent != NULL) {
        stack_return(&parent->stack, outcome);
        resume_process(worker, parent, by);
        record_join(worker, join, parent);
    }
}

/* A test's failure counts only if a sequential `cond` would have reached that test. Returns
 * UNBOUND if there is no outcome yet. */
static Value judge_conditional(Worker *worker, Join *join, size_t index, int64_t by) {
    const size_t stride = join->rule == JOIN_COND ? 1 : 2;
    const size_t count = vector_length(join->results);
    const Value *results = results_of(join);
    if (stride == 2 && !is_body(join, index) && results[index] == FALSE_VALUE) {
        kill_children(worker, join, index + 1, index + 2, by);
    }
    while (join->leftmost < count && results[join->leftmost] == FALSE_VALUE) {
        join->leftmost += stride;
    }
    if (join->leftmost == count) {
        return FALSE_VALUE;
    }
    const Value test = results[join->leftmost];
    if (test == UNBOUND || is_failure(test)) {
        return test;
    }
    kill_children(worker, join, join->leftmost + stride, count, by);
    const Value last = results[join->leftmost + stride - 1];
    return last == UNBOUND || is_failure(last) ? last : make_index(join->leftmost);
}

static Value judge(Worker *worker, Join *join, size_t index, int64_t by) {
    if (join->rule == JOIN_COND || join->rule == JOIN_COND_BODIES) {
        return judge_conditional(worker, join, index, by);
    }
    const Value result = results_of(join)[index];
    if (is_decisive(join, result)) {
        return result;
    }
    return join->unfinished == 0 ? final_outcome(join) : UNBOUND;
}

void finish_child(Worker *worker, Value result) {
    const int64_t id = worker->process->id;
    const size_t index = worker->process->index;
    Join *join = as_join(worker->process->result_to);
    pass_object_lock(worker, &join->waitable.lock, LOCK_OF_JOIN);
    results_of(join)[index] = result;
    children_of(join)[index] = 0;
    join->unfinished--;
    /* The other operands need not have ended before one that decides alone. */
    const bool alone =
        (join->rule == JOIN_AND || join->rule == JOIN_OR) && is_decisive(join, result);
    report_order(worker_context(worker), alone ? ORDER_OVERWRITE : ORDER_RELEASE,
                 object_value(join));
    end_process(worker, is_failure(result) ? "failed" : "returned");
    const Value outcome = judge(worker, join, index, id);
    if (outcome != UNBOUND) {
        settle(worker, join, outcome, id);
    }
}
