/* The time runs while at least one form is open, in any process. */
#include "interp/process/measurement.h"

#include "interp/runtime/positions.h"

/* Of all CEs so far. An idle CE is charged only when it wakes. */
static Cycles idle_cycles(const Worker *worker) {
    const Ce *own = worker_ce(worker);
    Cycles idle = 0;
    for (int64_t id = 0; ce_counts_cycles(own) && id < worker_machine(worker)->hardware.processors;
         id++) {
        const Worker *other = worker->runtime->workers[id];
        const Ce *ce = worker_ce(other);
        idle +=
            ce->spent[ACTIVITY_IDLE] + (other->idle ? cycles_max(own->clock - ce->clock, 0) : 0);
    }
    return idle;
}

void begin_measuring(Worker *worker, Process *process) {
    Measurement *measurement = &worker->runtime->measurement;
    measurement->used = true;
    process->measuring++;
    if (measurement->depth++ == 0) {
        measurement->since = ce_now(worker_ce(worker));
        measurement->idle -= idle_cycles(worker);
    }
    report_event_here(worker_context(worker),
                      (Event){.kind = EVENT_MEASURE, .pid = process->id, .label = "begin"});
}

void end_measuring(Worker *worker, Process *process) {
    Measurement *measurement = &worker->runtime->measurement;
    if (process->measuring == 0) {
        return;
    }
    process->measuring--;
    const Cycles elapsed = ce_now(worker_ce(worker)) - measurement->since;
    if (--measurement->depth == 0) {
        measurement->total += cycles_max(elapsed, 0);
        measurement->idle += idle_cycles(worker);
    }
    report_event_here(worker_context(worker),
                      (Event){.kind = EVENT_MEASURE, .pid = process->id, .label = "end"});
}
