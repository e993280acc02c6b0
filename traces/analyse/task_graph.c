/* Each event does two things. Its `work` lengthens the chain of the process that its CE is running.
 * And if it shows that one process had to wait for another, the first takes over the other's chain
 * where that is longer (depend_on). The span is the longest chain at the end. */
#include "traces/analyse/task_graph.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

/* Ids are handed out from 0, so none is much larger than the number of events so far. The slack
 * allows for CEs that run ahead, whose ids reach the trace out of order. */
enum {
    ID_SLACK = 1 << 16
};

typedef struct {
    int64_t children;
    int64_t youngest;
} Join;

void task_graph_init(TaskGraph *graph, int64_t ces) {
    *graph = (TaskGraph){
        .model = trace_model_create(ces),
        .tasks = paged_create(sizeof(Task)),
        .steps = paged_create(sizeof(ChainStep)),
        .joins = paged_create(sizeof(Join)),
        .closures = paged_create(sizeof(ExclusiveClosure)),
        .ces = must_allocate((size_t)ces, sizeof(CeWork)),
        .balance = {.ces = ces},
    };
    sites_init(&graph->sites);
}

void task_graph_free(TaskGraph *graph) {
    trace_model_free(graph->model);
    sites_free(&graph->sites);
    paged_free(graph->tasks);
    paged_free(graph->steps);
    paged_free(graph->joins);
    paged_free(graph->closures);
    free(graph->ces);
}

Fate fate_of(const TracedProcess *process) {
    if (process->state != TRACED_ENDED) {
        return process->state == TRACED_WAITING ? FATE_WAITING : FATE_RUNNABLE;
    }
    const char *how = process->reason;
    return strcmp(how, "killed") == 0 || strcmp(how, "shelved") == 0 ? FATE_KILLED : FATE_FINISHED;
}

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static bool is_plausible(const TaskGraph *graph, int64_t id) {
    return id >= 0 && id < graph->events + ID_SLACK;
}

/* A copy, which is blank if there is no such process. */
static Task task_of(const TaskGraph *graph, int64_t pid) {
    if (pid < 0 || pid >= graph->task_count) {
        return (Task){0};
    }
    return *(const Task *)paged_read(graph->tasks, pid);
}

static void store_task(const TaskGraph *graph, int64_t pid, const Task *task) {
    *(Task *)paged_change(graph->tasks, pid) = *task;
}

static void depend_on(Chain *chain, Chain other) {
    if (other.cycles > chain->cycles) {
        chain->cycles = other.cycles;
        chain->last_step = other.last_step;
    }
    if (other.measured > chain->measured) {
        chain->measured = other.measured;
    }
}

/* No source line made the main process, so its work is named after the events around it. */
static uint32_t site_in_main(TaskGraph *graph, const TraceLine *event) {
    if (event->at[0] == '\0') {
        return graph->main_site;
    }
    graph->main_site = sites_number(&graph->sites, "after", event->at);
    return sites_number(&graph->sites, "before", event->at);
}

static void add_work(TaskGraph *graph, int64_t pid, CeWork *ce, const TraceLine *event) {
    const int64_t work = event->work > 0 ? smaller(event->work, event->time - ce->time) : 0;
    const int64_t measured = smaller(work, graph->measured_clock - ce->measured_clock);
    Task *task = paged_change(graph->tasks, pid);
    const uint32_t site = pid == 0 ? site_in_main(graph, event) : task->site;
    if (work > 0) {
        *(ChainStep *)paged_change(graph->steps, ++graph->step_count) =
            (ChainStep){task->chain.last_step,
                        work,
                        ce->time,
                        event->time,
                        event_key(event->ce, ce->events),
                        site};
        task->chain.last_step = graph->step_count;
    }
    add_cycles(&task->chain.cycles, work);
    add_cycles(&task->chain.measured, measured);
    add_cycles(&task->work, work);
    add_cycles(&task->measured_work, measured);
    if (pid != 0) {
        graph->sites.items[site].idle_share += graph->balance.idle_share - ce->idle_share;
    }
    add_cycles(&ce->work, work);
    add_cycles(&graph->work, work);
    add_cycles(&graph->measured_work, measured);
    depend_on(&task->chain, ce->redirection);
    ce->redirection = (Chain){0};
    depend_on(&graph->longest_of_all, task->chain);
}

static void spawn(TaskGraph *graph, const TraceLine *event) {
    Task task = {
        .chain = task_of(graph, event->other).chain,
        .older_sibling = EVENT_ABSENT,
        .operand = EVENT_ABSENT,
        .closure = EVENT_ABSENT,
        .future = EVENT_ABSENT,
        .site = sites_number(&graph->sites, event->label, event->at),
    };
    if (is_plausible(graph, event->amount)) {
        Join *join = paged_change(graph->joins, event->amount);
        task.older_sibling = join->children > 0 ? join->youngest : EVENT_ABSENT;
        task.operand = join->children++;
        join->youngest = event->pid;
    }
    if (event->pid >= graph->task_count) {
        graph->task_count = event->pid + 1;
    }
    store_task(graph, event->pid, &task);
}

/* Whether a join depends on a finished child. A pcond needs every operand up to the deciding one,
 * and a par-or or par-and only that one. */
static bool bears_on_outcome(const TaskGraph *graph, const Task *child, int64_t decider) {
    if (decider == EVENT_ABSENT || child->operand == decider) {
        return true;
    }
    const char *construct = graph->sites.items[child->site].role;
    return child->operand < decider && strncmp(construct, "pcond", strlen("pcond")) == 0;
}

static void join_children(const TaskGraph *graph, Task *task, const TraceLine *event) {
    if (!is_plausible(graph, event->other)) {
        return;
    }
    Join *join = paged_change(graph->joins, event->other);
    for (int64_t pid = join->youngest; join->children > 0; join->children--) {
        const Task child = task_of(graph, pid);
        if (fate_of(trace_model_process(graph->model, pid)) == FATE_FINISHED &&
            bears_on_outcome(graph, &child, event->amount)) {
            depend_on(&task->chain, child.chain);
        }
        pid = child.older_sibling;
    }
}

static void set_queued(TaskGraph *graph, Task *task, bool queued) {
    graph->queueing += (int64_t)queued - (int64_t)task->queued;
    task->queued = queued;
}

static void resume(TaskGraph *graph, Task *task, const TraceLine *event) {
    if (!task->given_mutex) {
        depend_on(&task->chain, task_of(graph, event->other).chain);
    }
    task->given_mutex = false;
    if (task->future != EVENT_ABSENT) {
        Site *site = &graph->sites.items[task_of(graph, task->future).site];
        site->waits++;
        add_cycles(&site->waited, event->time - task->since);
        task->future = EVENT_ABSENT;
    }
    set_queued(graph, task, false);
}

static void mark_used(const TaskGraph *graph, int64_t pid) {
    if (pid >= 0 && pid < graph->task_count) {
        ((Task *)paged_change(graph->tasks, pid))->used = true;
    }
}

static void force(const TaskGraph *graph, Task *task, const TraceLine *event) {
    mark_used(graph, event->other);
    if (strcmp(event->label, "pending") == 0) {
        task->future = event->other;
        task->since = event->time;
    } else {
        depend_on(&task->chain, task_of(graph, event->other).chain);
    }
}

/* The work that a running process has done since its last event did not wait for the redirect,
 * so the dependency is added only after that work. */
static void redirect(const TaskGraph *graph, Task *task, const TraceLine *event) {
    const Chain chain = task_of(graph, event->other).chain;
    const TracedProcess *process = trace_model_process(graph->model, event->pid);
    const bool running = process->state == TRACED_RUNNING;
    depend_on(running ? &graph->ces[process->ce].redirection : &task->chain, chain);
}

/* The record of the event's exclusive closure or mutex, whose number must be plausible. */
static ExclusiveClosure *closure_of(TaskGraph *graph, const TraceLine *event) {
    if (event->other >= graph->closure_count) {
        graph->closure_count = event->other + 1;
    }
    return paged_change(graph->closures, event->other);
}

/* A mutex is counted as an exclusive closure is, and the order of its holders is no dependency. */
static void use_mutex(TaskGraph *graph, Task *task, const TraceLine *event) {
    if (!is_plausible(graph, event->other)) {
        return;
    }
    ExclusiveClosure *mutex = closure_of(graph, event);
    if (strcmp(event->label, "wait") == 0) {
        set_queued(graph, task, true);
        task->since = event->time;
    } else if (strcmp(event->label, "unlock") == 0) {
        add_cycles(&mutex->held, event->time - mutex->entered_at);
    } else {
        if (mutex->entries++ == 0) {
            mutex->site = sites_number(&graph->sites, "mutex", event->at);
        }
        mutex->entered_at = event->time;
        task->given_mutex = task->queued;
        if (task->queued) {
            mutex->waits++;
            add_cycles(&mutex->waited, event->time - task->since);
        }
    }
}

/* The body of an exclusive closure is a process of its own, whose parent is the caller. */
static void enter_closure(TaskGraph *graph, Task *body, const TraceLine *event) {
    if (!is_plausible(graph, event->other)) {
        return;
    }
    ExclusiveClosure *closure = closure_of(graph, event);
    if (closure->entries++ == 0) {
        closure->site = body->site;
    }
    closure->entered_at = event->time;
    body->closure = event->other;
    const int64_t parent = trace_model_process(graph->model, event->pid)->parent;
    Task caller = task_of(graph, parent);
    if (caller.queued) {
        closure->waits++;
        add_cycles(&closure->waited, event->time - caller.since);
        set_queued(graph, &caller, false);
        store_task(graph, parent, &caller);
    }
    mark_used(graph, parent);
}

static void leave_closure(const TaskGraph *graph, Task *body, int64_t time) {
    if (body->closure != EVENT_ABSENT) {
        ExclusiveClosure *closure = paged_change(graph->closures, body->closure);
        add_cycles(&closure->held, time - closure->entered_at);
        body->closure = EVENT_ABSENT;
    }
}

/* The chain of an operand counts only if its join comes to depend on it, or it ends the run. */
static void terminate(TaskGraph *graph, Task *task, const TraceLine *event) {
    const bool killed = fate_of(trace_model_process(graph->model, event->pid)) == FATE_KILLED;
    leave_closure(graph, task, event->time);
    set_queued(graph, task, false);
    if (!killed && (task->operand == EVENT_ABSENT || strcmp(event->label, "exited") == 0)) {
        depend_on(&graph->longest, task->chain);
    }
}

/* The Balance is of the whole run until a measured part begins, and then starts again. */
static void measure(TaskGraph *graph, const TraceLine *event) {
    if (!graph->has_measure) {
        graph->has_measure = true;
        graph->balance = (Balance){.ces = graph->balance.ces};
        for (int64_t ce = 0; ce < graph->balance.ces; ce++) {
            graph->ces[ce].idle_share = 0;
        }
        for (uint32_t i = 0; i < graph->sites.count; i++) {
            graph->sites.items[i].idle_share = 0;
        }
    }
    graph->measure_depth += strcmp(event->label, "begin") == 0 ? 1 : -1;
}

void task_graph_end_phase(TaskGraph *graph) {
    if (graph->has_measure) {
        balance_end_phase(&graph->balance, graph->measured_work, graph->longest_of_all.measured);
    } else {
        balance_end_phase(&graph->balance, graph->work, graph->longest_of_all.cycles);
    }
}

/* Calling an exclusive closure also makes a process, but begins no parallel part. */
static bool ends_phase(const TaskGraph *graph, const TraceLine *event) {
    const int64_t *counts = graph->model->counts;
    return counts[TRACED_RUNNING] + counts[TRACED_READY] + graph->queueing == 1 &&
           (event->kind == EVENT_JOIN || event->kind == EVENT_FORCE ||
            (event->kind == EVENT_SPAWN && strcmp(event->label, "exlambda") != 0));
}

static void affect_task(TaskGraph *graph, const TraceLine *event) {
    Task task = task_of(graph, event->pid);
    switch (event->kind) {
    case EVENT_SUSPEND:
        if (strcmp(event->label, "cvar") == 0) {
            leave_closure(graph, &task, event->time);
        }
        break;
    case EVENT_RESUME:
        resume(graph, &task, event);
        break;
    case EVENT_REDIRECT:
        redirect(graph, &task, event);
        break;
    case EVENT_FORCE:
        force(graph, &task, event);
        break;
    case EVENT_JOIN:
        join_children(graph, &task, event);
        break;
    case EVENT_WAIT:
        set_queued(graph, &task, true);
        task.since = event->time;
        break;
    case EVENT_ENTER:
        enter_closure(graph, &task, event);
        break;
    case EVENT_MUTEX:
        use_mutex(graph, &task, event);
        break;
    case EVENT_TERMINATE:
        terminate(graph, &task, event);
        break;
    case EVENT_MEASURE:
        measure(graph, event);
        break;
    case EVENT_OUTPUT:
        task.used = true;
        break;
    default:
        break;
    }
    store_task(graph, event->pid, &task);
}

/* Whether the event spawns a new process, or is about one that has been spawned. */
static bool makes_sense(const TaskGraph *graph, const TraceLine *event) {
    return is_plausible(graph, event->pid) &&
           (trace_model_process(graph->model, event->pid) == NULL) == (event->kind == EVENT_SPAWN);
}

void task_graph_add(TaskGraph *graph, const TraceLine *event) {
    CeWork *ce = &graph->ces[event->ce];
    graph->events++;
    if (graph->measure_depth > 0) {
        graph->measured_clock += event->time - graph->time;
    }
    if (graph->measure_depth > 0 || !graph->has_measure) {
        balance_pass_time(&graph->balance, event->time - graph->time,
                          graph->model->counts[TRACED_RUNNING], graph->queueing);
    }
    graph->time = event->time;
    const TracedProcess *running = trace_model_running(graph->model, event->ce);
    if (running != NULL) {
        add_work(graph, running->pid, ce, event);
    }
    /* A collection reports no work, so the next event reports all since the one before it. */
    if (event->kind != EVENT_GC) {
        ce->time = event->time;
        ce->measured_clock = graph->measured_clock;
        ce->events++;
    }
    ce->idle_share = graph->balance.idle_share;
    if (ends_phase(graph, event)) {
        task_graph_end_phase(graph);
    }
    if (!makes_sense(graph, event)) {
        graph->senseless_events += event->pid != EVENT_ABSENT || event->kind == EVENT_SPAWN;
        return;
    }
    trace_model_apply(graph->model, event);
    if (event->kind == EVENT_SPAWN) {
        spawn(graph, event);
    } else {
        affect_task(graph, event);
    }
}
