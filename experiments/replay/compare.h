/* Runs a recording's program under other conditions, and sets the two runs side by side. */
#pragma once

#include "experiments/replay/recording.h"

/* `request` comes from recording_request. Appends the table, unless the rerun was stopped by the
 * host or by asking for a file or variable that the trace lacks. Then it returns false, and
 * result->sim.problem says why. */
bool replay_compare(const Recording *recording, RunRequest *request, RunResult *result,
                    Buffer *table);
