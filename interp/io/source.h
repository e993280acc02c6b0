/* Standard input, as it arrives. Like a text file it is given as UTF-8 with LF line ends and no
 * byte-order mark. Nothing here charges, allocates in the heap or records an event, so a run
 * cannot tell how its input was cut into pieces. */
#pragma once

#include "interp/object/context.h"

/* Unread bytes. They stay in place until the next call for a window. */
typedef struct {
    const char *bytes;
    size_t length;
    bool complete; /* Nothing will follow them. */
} Window;

typedef enum {
    SOURCE_IDLE,
    SOURCE_WANTED, /* The supervisor is to read. */
    SOURCE_ARRIVED,
} SourceState;

typedef struct {
    /* Under `native` CEs go on while the supervisor reads, so this says whose turn it is. */
    _Atomic SourceState state;

    /* The supervisor's while SOURCE_WANTED. */
    int descriptor;                                /* When negative, the input is empty. */
    size_t backlog;                                /* How much unread input was too little. */
    bool (*read_line)(void *typist, Buffer *line); /* If set, it stands in for the descriptor. */
    void *typist;
    Buffer arrival;
    bool begun;
    bool after_return;
    bool ended;
    Problem problem;

    /* The CEs', in ordered operations. */
    char *bytes;
    size_t start;
    size_t end;
    size_t capacity;
    size_t seen; /* How many unread bytes the program has peeked at. */
    bool complete;
} Source;

Window source_window(Context *cx, Source *source);

/* Unwinds. The primitive is called again once there may be more. */
_Noreturn void source_await(Context *cx, Source *source);
