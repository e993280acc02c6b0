/* The time runs while at least one form is open, in any process. */
#include "interp/process/measurement.h"

#include "interp/runtime/positions.h"

void begin_measuring(Worker *worker, Process *process) {
    Measurement *measurement = &worker->runtime->measurement;
    measurement->used = true;
    process->measuring++;
    if (measurement->depth++ == 0) {
        measurement->since = ce_now(worker_ce(worker));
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
    if (--measurement->depth == 0 && elapsed > 0) {
        measurement->total += elapsed;
    }
    report_event_here(worker_context(worker),
                      (Event){.kind = EVENT_MEASURE, .pid = process->id, .label = "end"});
}
