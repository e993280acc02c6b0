/* Makes a run follow a schedule. Its state is host memory, so the engine must be `single`. */
#pragma once

#include "interp/explore/schedule.h"
#include "interp/runtime/runtime.h"

typedef struct Conductor Conductor;

/* Takes over the run's turns. `search` may be NULL. Fails with STATUS_USAGE. */
Conductor *conductor_create(Sim *sim, Runtime *runtime, const char *schedule, const Search *search,
                            Problem *problem);
void conductor_free(Conductor *conductor);

/* The Hooks' `announce`. */
void announce_step(Context *cx, Step step);
