/* A failure is an exception that no handler in its process caught. It is passed to the processes
 * that depend on that one, and raised again there. The report still describes where it first
 * happened. */
#pragma once

#include "interp/runtime/positions.h"

typedef struct {
    Header header;
    int64_t pid;
    ProcessKind kind;
    uint32_t ce;
    Position made_at;
    bool forced; /* False for a future's, until the future is forced. */
    Backtrace backtrace;
    Value payload;
} Failure;

/* Makes the running process's failure. If `payload` is what it last raised again for another
 * process, returns that process's failure instead. */
Value make_failure(Worker *worker, Value payload);

/* Call it when a process jumps, perhaps out of a handler. An error object stays tied to its
 * failure, but a symbol or a number that is raised again later makes a new one. */
void forget_handled_failure(Process *process);

/* The message for a failure that has reached the running process, in lines without a last newline.
 */
void describe_failure(Worker *worker, Buffer *out, Value failure);

/* In ordered operations: keep track of the failed futures that are worth a warning at the end. */
void note_failure_unforced(Worker *worker, Value failure);
void note_failure_forced(Worker *worker, Value failure);
void write_warnings(Worker *worker);
