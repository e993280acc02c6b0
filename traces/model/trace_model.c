/* Each process has a slot in a PagedArray. The live ones are also linked in a ring through slot 0,
 * in order of creation, so listing them does not visit those that have ended:
 *
 *   slot 0 <-> oldest <-> ... <-> youngest <-> slot 0
 *
 * A pointer into the array does not survive the next access, so an event works on a copy of its
 * process, and stores that at the end. */
#include "traces/model/trace_model.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "traces/read/temporary_file.h"

const char *const live_state_names[LIVE_STATE_COUNT] = {"running", "ready", "waiting"};

typedef struct {
    TracedProcess process; /* Its `kind` is NULL in a slot that was never used. */
    int64_t older;
    int64_t younger;
} Slot;

TraceModel *trace_model_create(int64_t ces) {
    TraceModel *model = must_allocate(1, sizeof *model);
    model->ces = ces;
    model->running = must_allocate((size_t)ces, sizeof *model->running);
    model->slots = paged_create(sizeof(Slot));
    model->texts = json_object();
    return model;
}

void trace_model_free(TraceModel *model) {
    free(model->running);
    paged_free(model->slots);
    json_decref(model->texts);
    free(model);
}

static const Slot *read_slot(const TraceModel *model, int64_t slot) {
    return paged_read(model->slots, slot);
}

static Slot *change_slot(TraceModel *model, int64_t slot) {
    return paged_change(model->slots, slot);
}

static void link_slots(TraceModel *model, int64_t older, int64_t younger) {
    change_slot(model, older)->younger = younger;
    change_slot(model, younger)->older = older;
}

static void link_as_youngest(TraceModel *model, int64_t slot) {
    link_slots(model, read_slot(model, 0)->older, slot);
    link_slots(model, slot, 0);
}

/* ---- Questions ---- */

const TracedProcess *trace_model_process(const TraceModel *model, int64_t pid) {
    const TracedProcess *process = &read_slot(model, slot_of_pid(pid))->process;
    return process->kind != NULL ? process : NULL;
}

const TracedProcess *trace_model_running(const TraceModel *model, int64_t ce) {
    return model->running[ce] != 0 ? &read_slot(model, model->running[ce])->process : NULL;
}

size_t trace_model_live_count(const TraceModel *model) {
    const int64_t *counts = model->counts;
    return (size_t)(counts[TRACED_RUNNING] + counts[TRACED_READY] + counts[TRACED_WAITING]);
}

TracedProcess *trace_model_live(const TraceModel *model) {
    const size_t count = trace_model_live_count(model);
    TracedProcess *live = must_allocate(count + 1, sizeof *live);
    const Slot *slot = read_slot(model, 0);
    for (size_t i = 0; i < count; i++) {
        slot = read_slot(model, slot->younger);
        live[i] = slot->process;
    }
    return live;
}

/* ---- Events ---- */

/* A copy of the text that lasts as long as the model. */
static const char *intern(TraceModel *model, const char *text) {
    json_t *copy = json_object_get(model->texts, text);
    if (copy == NULL) {
        copy = json_string_nocheck(text);
        json_object_set_new_nocheck(model->texts, text, copy);
    }
    return json_string_value(copy);
}

static TracedProcess make_process(TraceModel *model, const TraceLine *event) {
    const bool spawned = event->kind == EVENT_SPAWN;
    const TracedProcess process = {
        .pid = event->pid,
        .parent = spawned ? event->other : EVENT_ABSENT,
        .kind = intern(model, spawned ? event->label : ""),
        .origin = intern(model, event->at),
        .position = "",
        .reason = "",
        .awaited = EVENT_ABSENT,
        .destination = EVENT_ABSENT,
        .ce = event->ce,
        .since = event->time,
        .order = model->events,
        .state = TRACED_READY,
        .cause = READY_NEW,
    };
    model->counts[TRACED_READY]++;
    link_as_youngest(model, slot_of_pid(event->pid));

    /* A spawn also shows where the parent is, and which join it will wait for. */
    TracedProcess *parent = &change_slot(model, spawned ? slot_of_pid(event->other) : 0)->process;
    if (parent->kind != NULL && parent->state == TRACED_RUNNING && event->at[0] != '\0') {
        parent->position = process.origin;
        parent->awaited = event->amount;
    }
    return process;
}

static void change_state(TraceModel *model, TracedProcess *process, TracedState state,
                         const TraceLine *event, EndedStays *ended) {
    if (process->state == TRACED_RUNNING) {
        ended->stays[ended->count++] = stay_until(process, event->time);
        model->running[process->ce] = 0;
    }
    model->counts[process->state]--;
    model->counts[state]++;
    process->state = state;
    process->ce = event->ce;
    process->since = event->time;
    process->order = model->events;
}

static void start(TraceModel *model, TracedProcess *process, const TraceLine *event,
                  EndedStays *ended) {
    change_state(model, process, TRACED_RUNNING, event, ended);
    const int64_t displaced = model->running[event->ce];
    if (displaced != 0) {
        change_state(model, &change_slot(model, displaced)->process, TRACED_WAITING, event, ended);
    }
    model->running[event->ce] = slot_of_pid(event->pid);
}

static void note_ready_cause(TracedProcess *process) {
    process->cause = strcmp(process->reason, "slice") == 0 ? READY_PREEMPTED : READY_RESUMED;
    if (process->destination != EVENT_ABSENT) {
        process->cause = READY_MIGRATED;
        process->ce = process->destination;
        process->destination = EVENT_ABSENT;
    }
}

static void affect(TraceModel *model, TracedProcess *process, const TraceLine *event,
                   EndedStays *ended) {
    /* The position of a redirect is that of the process that caused it. */
    if (event->at[0] != '\0' && event->kind != EVENT_REDIRECT) {
        process->position = intern(model, event->at);
    }
    switch (event->kind) {
    case EVENT_START:
        start(model, process, event, ended);
        break;
    case EVENT_SUSPEND:
    case EVENT_TERMINATE:
        change_state(model, process, event->kind == EVENT_SUSPEND ? TRACED_WAITING : TRACED_ENDED,
                     event, ended);
        process->reason = intern(model, event->label);
        break;
    case EVENT_RESUME:
        change_state(model, process, TRACED_READY, event, ended);
        note_ready_cause(process);
        break;
    case EVENT_FORCE:
    case EVENT_WAIT:
    case EVENT_ENTER:
        process->awaited = event->other;
        break;
    case EVENT_MIGRATE:
        process->destination = event->other;
        break;
    case EVENT_KILL:
        process->killed = true;
        break;
    default:
        break;
    }
}

EndedStays trace_model_apply(TraceModel *model, const TraceLine *event) {
    EndedStays ended = {0};
    model->events++;
    const bool sets_state = event->kind == EVENT_SPAWN || event->kind == EVENT_START ||
                            event->kind == EVENT_SUSPEND || event->kind == EVENT_RESUME ||
                            event->kind == EVENT_TERMINATE;
    if (!sets_state && event->pid == EVENT_ABSENT) {
        return ended;
    }
    const TracedProcess *known = trace_model_process(model, event->pid);
    const bool live = known != NULL && known->state != TRACED_ENDED;
    if (!live && !sets_state) {
        return ended;
    }
    TracedProcess process = live ? *known : make_process(model, event);
    affect(model, &process, event, &ended);
    Slot *slot = change_slot(model, slot_of_pid(event->pid));
    slot->process = process;
    if (process.state == TRACED_ENDED) {
        link_slots(model, slot->older, slot->younger);
    }
    return ended;
}

/* ---- Checkpoints: the TraceModel itself, for its counts, and then the live processes ---- */

int64_t trace_model_save(const TraceModel *model, FILE *file) {
    const int64_t offset = temporary_append(file, model, sizeof *model);
    TracedProcess *live = trace_model_live(model);
    temporary_append(file, live, trace_model_live_count(model) * sizeof *live);
    free(live);
    return offset;
}

void trace_model_restore(TraceModel *model, FILE *file, int64_t offset) {
    paged_free(model->slots);
    temporary_read(file, offset, model, sizeof *model);
    model->slots = paged_create(sizeof(Slot));
    memset(model->running, 0, (size_t)model->ces * sizeof *model->running);
    for (size_t left = trace_model_live_count(model); left > 0; left--) {
        TracedProcess process;
        temporary_check(fread(&process, sizeof process, 1, file) == 1);
        const int64_t slot = slot_of_pid(process.pid);
        change_slot(model, slot)->process = process;
        link_as_youngest(model, slot);
        if (process.state == TRACED_RUNNING) {
            model->running[process.ce] = slot;
        }
    }
}
