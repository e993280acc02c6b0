/* paisim replay --step: commands from standard input that walk through a trace. */
#pragma once

#include "experiments/replay/recording.h"

/* Begins after the first `position` events. Returns the exit code, which tells of a bad command
 * only when the commands are not typed. */
int replay_step(const Recording *recording, Chronicle *chronicle, int64_t position);
