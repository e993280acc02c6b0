/* paisim replay --step: commands from standard input that walk through a trace. */
#pragma once

#include "experiments/replay/recording.h"

/* Begins after the first `position` events. The recording must have an index. Returns the exit
 * code, which reports a bad command only if the commands did not come from a terminal. */
int replay_step(const Recording *recording, int64_t position);
