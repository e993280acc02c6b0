/* A run's connections to the host: its standard streams and the files it writes. They lie in the
 * arena's pool, so the supervisor can finish them whatever became of the CEs. */
#pragma once

#include "interp/object/context.h"

typedef struct Streams Streams;

/* Called by the supervisor before it forks. The world's arena and surroundings must be set. */
Streams *streams_create(World *world, Problem *problem);

/* Called by the supervisor once the CEs are gone, however the run ended. Writes what is still
 * buffered and closes the files left open. `problem` is touched only on failure. */
bool streams_finish(World *world, Problem *problem);
