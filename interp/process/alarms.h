/* Waits that end by themselves at a given time. An idle CE parks until the first such time, and a
 * busy one looks at the end of its time slice. Call these functions inside an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

/* Has a waiting process resumed at `time`, unless something else resumes it first. */
void set_alarm(Worker *worker, Process *process, Cycles time);
void cancel_alarm(Process *process);

/* Resumes the processes whose time has come. */
void ring_alarms(Worker *worker);

/* Spins until the first alarm and rings it, if the follower of a schedule has asked for that. */
void skip_to_alarm(Worker *worker);

/* When the first alarm is due, or CYCLES_NEVER. */
Cycles next_alarm(const Runtime *runtime);
