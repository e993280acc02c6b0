/* Makes a run follow a schedule. The follower observes each step that a process announces, and
 * acts as the simulator's TurnChooser. Its state is in host memory, so the engine must be
 * `single`. */
#pragma once

#include "interp/explore/schedule.h"
#include "interp/runtime/runtime.h"

typedef struct Follower Follower;

/* Takes over the run's turns. `search` may be NULL. Fails with STATUS_USAGE. */
Follower *follower_create(Sim *sim, Runtime *runtime, const char *schedule, const Search *search,
                          Problem *problem);
void follower_free(Follower *follower);
