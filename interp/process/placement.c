/* In a swap the guest sends its process to the host CE, interrupts that CE and waits. At its
 * next poll the host sends its own process back. */
#include "interp/process/placement.h"

#include "interp/process/lifecycle.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"

static void send_running(Worker *worker, Worker *destination, const char *why) {
    Process *process = worker->process;
    worker->runtime->counters.migrations++;
    report_event_here(
        worker_context(worker),
        (Event){.kind = EVENT_MIGRATE, .pid = process->id, .other = worker_ce(destination)->id});
    deschedule(worker, why);
    schedule_arrival(worker, destination, process);
}

void move_process(Worker *worker, int32_t ce) {
    Process *process = worker->process;
    process->bound_to = ce;
    if (ce == NOWHERE || ce == (int32_t)process->ce) {
        adjust_to_process(worker);
    } else {
        send_running(worker, worker->runtime->workers[ce], "move");
    }
}

static bool can_be_sent(const Process *process) {
    return process != NULL && process->bound_to == NOWHERE && !is_critical(process);
}

/* A CE that waits for input could not answer. One that is between processes is asked again
 * later. */
static bool would_swap(const Worker *host) {
    const Process *process = host->process;
    return can_be_sent(process) && process->stack.location != (int32_t)process->ce &&
           host->swap_with == NULL && host->runtime->reading_count == 0;
}

void request_swap(Worker *worker) {
    Worker *host = worker->runtime->workers[worker->vm.stack->location];
    pass_object_lock(worker, &host->arrivals.lock, LOCK_OF_RUN_QUEUE);
    if (worker->swap_with != NULL || (!host->idle && !would_swap(host))) {
        postpone_swap(worker);
        return;
    }
    if (!host->idle) {
        host->swap_with = worker;
        worker->awaits_swap = true;
        ce_interrupt(worker_ce(worker), worker_ce(host));
    }
    send_running(worker, host, "swap");
}

void serve_swap(Worker *worker) {
    Worker *guest = worker->swap_with;
    if (guest == NULL) {
        return;
    }
    worker->swap_with = NULL;
    if (can_be_sent(worker->process)) {
        send_running(worker, guest, "swap");
    } else if (worker->process != NULL && worker->arrivals.processes.first != NULL) {
        /* The process here could be sent when it was asked, but not now, so the guest goes back. */
        Process *process = worker->arrivals.processes.first;
        unschedule(worker, process);
        schedule_arrival(worker, guest, process);
    }
    guest->awaits_swap = false;
    ce_wake(worker_ce(worker), worker_ce(guest));
}
