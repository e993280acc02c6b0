/* A program's requests to its host, for files and environment variables. Everything that a
 * program learns from the host passes through here and is reported as an input event, so that a
 * replay can give the same answers. Call these functions inside an ordered operation.
 *
 * The event of a request has the text LENGTH:NAME, then + or - for success or failure, then the
 * answer's bytes, as in "8:data.txt+(1 2 3)". The texts of the "stdin" events, joined, are the part
 * of standard input that the program has looked at. */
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
    bool ok;
    Value bytes;    /* A new bytevector: the contents, or why a file operation failed. */
    int descriptor; /* For ASK_CREATE: the new file, open in the supervisor. */
} HostReply;

HostReply ask_host(Context *cx, HostRequest request, const char *name);

/* The same, but a no raises ERROR_FILE. */
HostReply ask_host_or_raise(Context *cx, HostRequest request, const char *name);

/* Reports bytes of standard input that the program sees for the first time. */
void note_standard_input(Context *cx, const char *bytes, size_t length);
