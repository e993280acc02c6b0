/* A replacement for the host, which answers a program's requests (see host.h) from elsewhere: a
 * replay answers them from the trace. The real files and environment are then neither read nor
 * changed, and what the program writes to files is dropped. */
#pragma once

#include "support/buffer.h"

typedef struct {
    /* Called in the supervisor. `label` is the kind of request, as in an input event. Appends the
     * answer's bytes, or returns false if it has no answer, which ends the run. */
    bool (*answer)(void *context, const char *label, const char *name, bool *ok, Buffer *bytes);
    void *context;
} HostStub;
