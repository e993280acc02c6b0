/* A join is the meeting point of a construct that starts children and waits for them, such as
 * pcall or par-or. The parent makes the join, forks the children one by one, and waits. Each
 * child leaves its result in the join. The child that settles the outcome kills those that no
 * longer matter, and resumes the parent. Call these functions inside an ordered operation,
 * unless one says otherwise. */
#pragma once

#include "interp/runtime/runtime.h"

typedef enum {
    JOIN_ALL, /* The outcome is the vector of results. */
    JOIN_AND,
    JOIN_OR,
    JOIN_COND,        /* The outcome is the index of the leftmost true test, or #f. */
    JOIN_COND_BODIES, /* The same, but each test is followed by its body, which must finish too. */
} JoinRule;

typedef struct {
    Waitable waitable;
    int64_t id; /* Given when the first child is forked. */
    JoinRule rule;
    const char *construct;
    size_t unfinished;
    size_t returned_in_place; /* Lazy operands not yet taken off `unfinished`. */
    Process *parent;
    int64_t parent_id;
    size_t leftmost; /* In a conditional, the first test that is not known to be false. */
    Value results;   /* A vector: UNBOUND, a value or a Failure for each child. */
    Value children;  /* A vector: each live child's Process *, tagged as a fixnum; or 0. */
    Value outcome;   /* UNBOUND until it is settled. It may be a Failure. */
    Value monitor;   /* For a call of an exclusive closure: the closure, and the body to run. */
    Value body;
} Join;

static inline Join *as_join(Value value) {
    return as_object(value);
}

/* What kind of step it is to wait for the join, or to return a value to it. `join` may be any
 * value. */
StepKind step_of_joining(const Context *cx, Value join);

/* Returns #f when there is no construct of that name. It needs no ordered operation. */
Value make_join(Context *cx, const char *construct, size_t count);

/* Makes a child, which is in no queue yet. */
Process *make_child(Worker *worker, Value join, size_t index, Value thunk, Process *parent,
                    Position made_at);

/* Starts a child of the running process, unless the outcome is settled already. */
void fork_child(Worker *worker, Value join, size_t index, Value thunk);

/* For operands that run in place under `lazy`. Only the parent calls these two, so they need no
 * ordered operation. The second returns UNBOUND unless every operand ran in place. */
void return_in_place(Value join, size_t index, Value result);
Value outcome_in_place(Value join);

/* Kills a child that has just been split off its parent's stack, if the outcome is already
 * settled. */
void kill_if_settled(Worker *worker, Value join, size_t index);

/* The outcome; or, if it is not settled, blocks the running process until it is. */
Value await_join(Worker *worker, Value join, WaitReason reason);

/* Ends the running process, which is a child, with a value or a Failure. */
void finish_child(Worker *worker, Value result);

/* Whether the child's value must be forced before it can count. */
bool join_tests_result(Value join, size_t index);
