/* Standard input, read on demand and converted as a text file is: UTF-8, LF line ends and no
 * byte-order mark. Nothing here charges cycles, allocates in the heap or reports an event, so a
 * run cannot depend on how the host split its input into reads.
 *
 *   INPUT_IDLE --- a CE needs more ---> INPUT_WANTED --- the supervisor reads ---> INPUT_ARRIVED
 *        ^------------------- a CE copies `incoming` to `bytes` ------------------------' */
#pragma once

#include "interp/object/context.h"

/* Input that has arrived and has not been consumed. It is valid until unread input is next asked
 * for. */
typedef struct {
    const char *bytes;
    size_t length;
    bool complete; /* Nothing will follow them. */
} UnreadInput;

typedef enum {
    INPUT_IDLE,
    INPUT_WANTED, /* The supervisor is to read. */
    INPUT_ARRIVED,
} InputState;

typedef struct {
    /* Says who may use the next group of fields. Under `native`, CEs run while the supervisor
     * reads. */
    _Atomic InputState state;

    /* Owned by the supervisor during INPUT_WANTED. */
    int descriptor;                                     /* When negative, the input is empty. */
    size_t backlog;                                     /* Unread bytes, which were too few. */
    bool (*read_line)(void *line_reader, Buffer *line); /* If set, replaces the descriptor. */
    void *line_reader;
    Buffer incoming;
    bool begun;
    bool after_return; /* The last byte was a CR, so an LF is dropped. */
    bool ended;
    Problem problem;

    /* Owned by the CEs, inside ordered operations. The unread input is bytes[start..end). */
    char *bytes;
    size_t start;
    size_t end;
    size_t capacity;
    size_t seen; /* How many unread bytes the program has peeked at. */
    bool complete;
} StandardInput;

UnreadInput standard_input_unread(Context *cx, StandardInput *input);

/* Asks for more input and unwinds. The primitive is called again after the supervisor has read. */
_Noreturn void standard_input_await(Context *cx, StandardInput *input);
