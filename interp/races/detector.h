/* The observer behind `paisim races`. It finds the accesses that nothing orders: two to one
 * location, of which at least one writes, and of which neither happens before the other.
 *
 * Its tables lie in host memory, so all CEs must share one OS process. */
#pragma once

#include <jansson.h>

#include "interp/runtime/runtime.h"
#include "sim/sim.h"

typedef struct Detector Detector;

/* Call it before the CEs start. */
Detector *detector_attach(Runtime *runtime, Problem *problem);

/* After the run: the races, as a JSON array; or NULL if the host cut the run short. */
json_t *detector_finish(Detector *detector, const SimReport *report);
