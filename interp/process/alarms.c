/* The processes with an alarm form a list in order of time. */
#include "interp/process/alarms.h"

#include "interp/process/lifecycle.h"
#include "interp/scheduler/scheduler.h"

Cycles next_alarm(const Runtime *runtime) {
    return runtime->first_alarm != NULL ? runtime->first_alarm->alarm.time : CYCLES_NEVER;
}

void set_alarm(Worker *worker, Process *process, Cycles time) {
    Runtime *runtime = worker->runtime;
    Process **link = &runtime->first_alarm;
    while (*link != NULL && (*link)->alarm.time <= time) {
        link = &(*link)->alarm.next;
    }
    process->alarm = (Alarm){.time = time, .next = *link, .link = link};
    if (*link != NULL) {
        (*link)->alarm.link = &process->alarm.next;
    }
    *link = process;
    if (runtime->first_alarm == process) {
        wake_all_idle(worker); /* They park again, until the new time. */
    }
}

void cancel_alarm(Process *process) {
    Alarm *alarm = &process->alarm;
    if (alarm->link == NULL) {
        return;
    }
    *alarm->link = alarm->next;
    if (alarm->next != NULL) {
        alarm->next->alarm.link = alarm->link;
    }
    alarm->link = NULL;
}

void ring_alarms(Worker *worker) {
    const Runtime *runtime = worker->runtime;
    while (runtime->first_alarm != NULL && next_alarm(runtime) <= ce_now(worker_ce(worker))) {
        resume_process(worker, runtime->first_alarm, runtime->first_alarm->id);
    }
}

void skip_to_alarm(Worker *worker) {
    Runtime *runtime = worker->runtime;
    if (runtime->skips_to_alarm && runtime->first_alarm != NULL) {
        ce_spin_until(worker_ce(worker), next_alarm(runtime));
        ring_alarms(worker);
    }
    runtime->skips_to_alarm = false;
}
