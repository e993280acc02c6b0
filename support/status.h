/* How a command ends, and the message that goes with a failure. */
#pragma once

#include <stdbool.h>

/* The values are the exit codes, which scripts rely on. */
typedef enum {
    STATUS_OK = 0,
    STATUS_PROGRAM = 1, /* The program is malformed or failed. */
    STATUS_USAGE = 2,   /* Bad usage, or a bad machine, experiment or trace file. */
    STATUS_DEADLOCK = 3,
    STATUS_LIMIT = 4, /* Heap, stack, cycles or nesting. */
    STATUS_HOST = 5,  /* A CE's OS process died, a write failed, a tool is missing. */
} Status;

enum {
    PROBLEM_TEXT_BYTES = 4096
};

/* The text says where and why it failed. It has no "paisim:" prefix and no final newline. */
typedef struct {
    Status status;
    char text[PROBLEM_TEXT_BYTES];
} Problem;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Always returns false, so that a failing function can end in `return problem_set(...)`. */
bool problem_set(Problem *problem, Status status, const char *format, ...) PRINTF_LIKE(3);
