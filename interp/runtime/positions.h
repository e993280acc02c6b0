/* Where a process is in the program's text, for traces and messages. */
#pragma once

#include "interp/runtime/runtime.h"

enum {
    BACKTRACE_FRAMES = 8
};

typedef struct {
    Position position;
    const Symbol *procedure; /* NULL for one without a name. */
    uint64_t repeats;
} BacktraceFrame;

typedef struct {
    size_t count;
    bool truncated;
    BacktraceFrame frames[BACKTRACE_FRAMES];
} Backtrace;

/* The innermost place in the user's own text. Failing that, where the process was made. */
Position process_position(const Process *process);

/* The same for the running process, which may be in a tail call. */
Position worker_position(const Worker *worker);

void take_backtrace(const Worker *worker, Backtrace *backtrace);

/* Appends "file:line:column", or `otherwise` for no position. */
void format_position(Buffer *out, Position position, const char *otherwise);

/* Appends, say, "process 3 (a future made at fib.scm:4:10)". */
void describe_process(Buffer *out, int64_t id, ProcessKind kind, Position made_at);
