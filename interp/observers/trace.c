/* Completes each event with its CE, its time, its place in the source and the work before it. */
#include "interp/observers/trace.h"

#include "interp/runtime/positions.h"

static Cycles work_since_last_event(TraceObserver *tracer, const Worker *worker,
                                    const Event *event) {
    if (event->kind == EVENT_GC) {
        return 0; /* A collection belongs to no process, so the next event carries the work. */
    }
    /* Work that an event has reported may later be recounted as a lap of a spin loop. */
    const Cycles total = cycles_max(ce_useful_cycles(worker_ce(worker), event->time),
                                    tracer->work_reported[event->ce]);
    const Cycles work = total - tracer->work_reported[event->ce];
    tracer->work_reported[event->ce] = total;
    return worker->process != NULL && event->kind != EVENT_START ? work : 0;
}

static void record(Observer *self, Context *cx, const Event *reported, bool here) {
    TraceObserver *tracer = (TraceObserver *)self;
    const Worker *worker = context_worker(cx);
    Event event = *reported;
    if (here) {
        const Position position = worker_position(worker);
        event.file = position.file;
        event.line = position.line;
        event.column = position.column;
    }
    event.ce = cx->ce->id;
    event.time = ce_now(cx->ce);
    event.work = work_since_last_event(tracer, worker, &event);
    recorder_emit(tracer->recorder, &event, ce_settled_time(cx->ce));
}

void trace_observer_attach(TraceObserver *tracer, World *world, Recorder *recorder) {
    tracer->observer.on_event = record;
    tracer->recorder = recorder;
    world_add_observer(world, &tracer->observer);
}

static void start_writing(void *recorder) {
    recorder_start(recorder);
}

static bool check_writing(void *recorder, Problem *problem) {
    return !recorder_failed(recorder) ||
           problem_set(problem, STATUS_HOST, "the run was stopped: cannot write its trace");
}

BackgroundJob trace_writing_job(Recorder *recorder) {
    return (BackgroundJob){start_writing, check_writing, recorder};
}
