/* The observer that gives every cycle of a run to a line of the program. The VM says where its
 * budget went (interp/vm/line_meter.h). Whatever else a CE is charged belongs to the line that its
 * process is at. The engine must be `single`. */
#pragma once

#include "interp/observers/profile.h"
#include "interp/runtime/runtime.h"
#include "sim/sim.h"

typedef struct Profiler Profiler;

/* Call it before the CEs start. The profiler lies in the arena. */
Profiler *profiler_attach(Runtime *runtime, const ProfileOptions *options, Problem *problem);

/* After the run: makes the lines add up to the report's totals, and copies them to `profile`. */
void profiler_finish(Profiler *profiler, const SimReport *report, Profile *profile);
