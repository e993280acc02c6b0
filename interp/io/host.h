/* All that a program learns from its host passes through here, and is recorded as an input event.
 * Call these inside an ordered operation.
 *
 * The event of a request has the text LENGTH:NAME, then + or - for yes or no, then the answer's
 * bytes, as in "8:data.txt+(1 2 3)". The texts of the "stdin" events, joined, are as much of
 * standard input as the program has looked at. */
#pragma once

#include "interp/object/context.h"

typedef enum {
    ASK_TEXT_FILE,   /* Its contents, as text_file_read gives them. */
    ASK_BINARY_FILE, /* Its contents. */
    ASK_EXISTS,
    ASK_CREATE,
    ASK_DELETE,
    ASK_VARIABLE,  /* Its value. */
    ASK_VARIABLES, /* NAME=VALUE and a NUL for each. */
} HostRequest;

typedef struct {
    bool yes;
    Value bytes;    /* A new bytevector. When work on a file fails, it holds the message. */
    int descriptor; /* The supervisor's, of a file that was created. */
} Answer;

Answer ask_host(Context *cx, HostRequest request, const char *name);

/* The same, but a no raises ERROR_FILE. */
Answer ask_host_or_raise(Context *cx, HostRequest request, const char *name);

/* The program looks at these bytes of standard input for the first time. */
void note_standard_input(Context *cx, const char *bytes, size_t length);
