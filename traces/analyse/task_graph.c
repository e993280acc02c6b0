#include "traces/analyse/task_graph.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

/* Ids are handed out from 0, but reach the trace in order of time, which is a little different. */
enum {
    ID_SLACK = 1 << 16
};

typedef struct {
    int64_t children;
    int64_t youngest;
} Join;

void task_graph_init(TaskGraph *graph, int64_t ces) {
    *graph = (TaskGraph){
        .tasks = spill_create(sizeof(Task)),
        .steps = spill_create(sizeof(Step)),
        .joins = spill_create(sizeof(Join)),
        .closures = spill_create(sizeof(ExclusiveClosure)),
        .lanes = must_allocate((size_t)ces, sizeof(Lane)),
    };
    sites_init(&graph->sites);
    for (int64_t ce = 0; ce < ces; ce++) {
        graph->lanes[ce].running = EVENT_ABSENT;
    }
}

void task_graph_free(TaskGraph *graph) {
    sites_free(&graph->sites);
    spill_destroy(graph->tasks);
    spill_destroy(graph->steps);
    spill_destroy(graph->joins);
    spill_destroy(graph->closures);
    free(graph->lanes);
}

bool task_graph_check(const TaskGraph *graph, Problem *problem) {
    return spill_check(graph->tasks, problem) && spill_check(graph->steps, problem) &&
           spill_check(graph->joins, problem) && spill_check(graph->closures, problem);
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
    return *(const Task *)spill_read(graph->tasks, pid);
}

static void store_task(const TaskGraph *graph, int64_t pid, const Task *task) {
    *(Task *)spill_change(graph->tasks, pid) = *task;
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

/* The main process has no line of its own, so its work is placed by the events around it. */
static uint32_t site_in_main(TaskGraph *graph, const TypedEvent *event) {
    if (event->at[0] == '\0') {
        return graph->main_site;
    }
    graph->main_site = sites_number(&graph->sites, "after", event->at);
    return sites_number(&graph->sites, "before", event->at);
}

static void charge_running(TaskGraph *graph, Lane *lane, const TypedEvent *event) {
    const int64_t work = event->work > 0 ? smaller(event->work, event->time - lane->time) : 0;
    const int64_t measured = smaller(work, graph->measured_clock - lane->measured_clock);
    Task *task = spill_change(graph->tasks, lane->running);
    const uint32_t site = lane->running == 0 ? site_in_main(graph, event) : task->site;
    if (work > 0) {
        *(Step *)spill_change(graph->steps, ++graph->step_count) =
            (Step){task->chain.last_step, work, site};
        task->chain.last_step = graph->step_count;
    }
    add_cycles(&task->chain.cycles, work);
    add_cycles(&task->chain.measured, measured);
    add_cycles(&task->work, work);
    add_cycles(&lane->work, work);
    add_cycles(&graph->work, work);
    add_cycles(&graph->measured_work, measured);
    depend_on(&task->chain, lane->redirection);
    lane->redirection = (Chain){0};
    depend_on(&graph->longest_of_all, task->chain);
}

static bool spawn(TaskGraph *graph, const TypedEvent *event) {
    if (!is_plausible(graph, event->pid) || task_of(graph, event->pid).state != TASK_UNKNOWN) {
        return false;
    }
    Task task = {
        .chain = task_of(graph, event->other).chain,
        .parent = event->other,
        .older_sibling = EVENT_ABSENT,
        .operand = EVENT_ABSENT,
        .closure = EVENT_ABSENT,
        .future = EVENT_ABSENT,
        .site = sites_number(&graph->sites, event->label, event->at),
        .state = TASK_RUNNABLE,
    };
    if (is_plausible(graph, event->amount)) {
        Join *join = spill_change(graph->joins, event->amount);
        task.older_sibling = join->children > 0 ? join->youngest : EVENT_ABSENT;
        task.operand = join->children++;
        join->youngest = event->pid;
    }
    if (event->pid >= graph->task_count) {
        graph->task_count = event->pid + 1;
    }
    store_task(graph, event->pid, &task);
    return true;
}

/* A conditional needs every operand up to the deciding one; par-or and par-and only that one. */
static bool bears_on_outcome(const TaskGraph *graph, const Task *child, int64_t decider) {
    if (child->state != TASK_FINISHED) {
        return false;
    }
    if (decider == EVENT_ABSENT || child->operand == decider) {
        return true;
    }
    const char *construct = graph->sites.items[child->site].role;
    return child->operand < decider && strncmp(construct, "pcond", strlen("pcond")) == 0;
}

static void join_children(const TaskGraph *graph, Task *task, const TypedEvent *event) {
    if (!is_plausible(graph, event->other)) {
        return;
    }
    Join *join = spill_change(graph->joins, event->other);
    for (int64_t pid = join->youngest; join->children > 0; join->children--) {
        const Task child = task_of(graph, pid);
        if (bears_on_outcome(graph, &child, event->amount)) {
            depend_on(&task->chain, child.chain);
        }
        pid = child.older_sibling;
    }
}

static void resume(const TaskGraph *graph, Task *task, const TypedEvent *event) {
    depend_on(&task->chain, task_of(graph, event->other).chain);
    if (task->future != EVENT_ABSENT) {
        Site *site = &graph->sites.items[task_of(graph, task->future).site];
        site->waits++;
        add_cycles(&site->waited, event->time - task->since);
        task->future = EVENT_ABSENT;
    }
    task->queued = false;
    if (task->state == TASK_WAITING) {
        task->state = TASK_RUNNABLE;
    }
}

static void force(const TaskGraph *graph, Task *task, const TypedEvent *event) {
    if (strcmp(event->label, "pending") == 0) {
        task->future = event->other;
        task->since = event->time;
    } else {
        depend_on(&task->chain, task_of(graph, event->other).chain);
    }
}

/* What a running process has done since its last event did not have to wait for this. */
static void redirect(const TaskGraph *graph, Task *task, const TypedEvent *event) {
    const Chain chain = task_of(graph, event->other).chain;
    Lane *lane = &graph->lanes[task->ce];
    depend_on(lane->running == event->pid ? &lane->redirection : &task->chain, chain);
}

static void enter_closure(TaskGraph *graph, Task *body, const TypedEvent *event) {
    if (!is_plausible(graph, event->other)) {
        return;
    }
    if (event->other >= graph->closure_count) {
        graph->closure_count = event->other + 1;
    }
    ExclusiveClosure *closure = spill_change(graph->closures, event->other);
    if (closure->entries++ == 0) {
        closure->site = body->site;
    }
    closure->entered_at = event->time;
    body->closure = event->other;
    Task caller = task_of(graph, body->parent);
    if (caller.queued) {
        closure->waits++;
        add_cycles(&closure->waited, event->time - caller.since);
        caller.queued = false;
        store_task(graph, body->parent, &caller);
    }
}

static void leave_closure(const TaskGraph *graph, Task *body, int64_t time) {
    if (body->closure != EVENT_ABSENT) {
        ExclusiveClosure *closure = spill_change(graph->closures, body->closure);
        add_cycles(&closure->held, time - closure->entered_at);
        body->closure = EVENT_ABSENT;
    }
}

static void terminate(TaskGraph *graph, Task *task, const TypedEvent *event) {
    const bool killed = strcmp(event->label, "killed") == 0 || strcmp(event->label, "shelved") == 0;
    task->state = killed ? TASK_KILLED : TASK_FINISHED;
    leave_closure(graph, task, event->time);
    if (!killed && (task->operand == EVENT_ABSENT || strcmp(event->label, "exited") == 0)) {
        depend_on(&graph->longest, task->chain);
    }
}

static bool affect_process(TaskGraph *graph, Lane *lane, const TypedEvent *event) {
    Task task = task_of(graph, event->pid);
    if (task.state == TASK_UNKNOWN) {
        return false;
    }
    switch (event->kind) {
    case EVENT_START:
        lane->running = event->pid;
        task.ce = (uint16_t)event->ce;
        break;
    case EVENT_SUSPEND:
        task.state = TASK_WAITING;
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
        task.queued = true;
        task.since = event->time;
        break;
    case EVENT_ENTER:
        enter_closure(graph, &task, event);
        break;
    case EVENT_TERMINATE:
        terminate(graph, &task, event);
        break;
    case EVENT_MEASURE:
        graph->measure_depth += strcmp(event->label, "begin") == 0 ? 1 : -1;
        break;
    default:
        break;
    }
    const bool stops = event->kind == EVENT_SUSPEND || event->kind == EVENT_TERMINATE;
    if (stops && lane->running == event->pid) {
        lane->running = EVENT_ABSENT;
    }
    store_task(graph, event->pid, &task);
    return true;
}

void task_graph_add(TaskGraph *graph, const TypedEvent *event) {
    Lane *lane = &graph->lanes[event->ce];
    graph->events++;
    if (graph->measure_depth > 0) {
        graph->measured_clock += event->time - graph->time;
    }
    graph->time = event->time;
    if (lane->running != EVENT_ABSENT) {
        charge_running(graph, lane, event);
    }
    lane->time = event->time;
    lane->measured_clock = graph->measured_clock;
    if (event->kind == EVENT_SPAWN) {
        graph->senseless_events += !spawn(graph, event);
    } else if (event->pid != EVENT_ABSENT) {
        graph->senseless_events += !affect_process(graph, lane, event);
    }
}
