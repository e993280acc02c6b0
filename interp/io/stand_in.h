/* Answers a program's questions in place of the host, whose files and variables are then neither
 * read nor changed. What the program writes to files is dropped. */
#pragma once

#include "support/buffer.h"

typedef struct {
    /* Called in the supervisor. `source` names the question as an input event does. Appends the
     * answer's bytes, or returns false if it has no answer, which ends the run. */
    bool (*answer)(void *context, const char *source, const char *name, bool *yes, Buffer *bytes);
    void *context;
} StandIn;
