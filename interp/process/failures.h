/* What a process raised and nobody in it handled. A failure travels to whoever depends on that
 * process, and is reported as it first happened. */
#pragma once

#include "interp/runtime/positions.h"

typedef struct {
    Header header;
    int64_t pid;
    ProcessKind kind;
    uint32_t ce;
    Position made_at;
    bool forced; /* For a future's: somebody has been told. */
    Backtrace backtrace;
    Value payload;
} Failure;

/* The running process's failure. For the payload that it last re-raised, that is the original. */
Value make_failure(Worker *worker, Value payload);

/* For a process that jumps, perhaps out of a handler. Only an error object says where it comes
 * from: a symbol or a number that is raised again later is a new failure. */
void forget_handled_failure(Process *process);

/* The message for a failure that has reached the running process, in lines without a last newline.
 */
void describe_failure(Worker *worker, Buffer *out, Value failure);

/* In ordered operations: keep track of the failed futures that are worth a warning at the end. */
void note_failure_unforced(Worker *worker, Value failure);
void note_failure_forced(Worker *worker, Value failure);
void write_warnings(Worker *worker);
