/* Each Ordering moves a clock between a task and an object's shadow. Each access is checked against
 * its location's history. The line meter tells which of the user's lines built-in code works for.
 */
#include "interp/races/detector.h"

#include <stdlib.h>
#include <string.h>

#include "interp/races/findings.h"
#include "interp/races/shadow.h"
#include "interp/vm/line_meter.h"
#include "support/memory.h"

/* Clocks and histories are collected no more often than once in this many new items. */
enum {
    LEAST_GARBAGE = 1 << 15
};

/* The tasks are indices. Those from `outermost` to `running` share the process's stack. */
typedef struct {
    uint32_t own;
    uint32_t outermost; /* `own`, unless the process runs a thread. */
    uint32_t running;
    bool dispatching;
    LineContext *line;
} ProcessNote;

struct Detector {
    Observer observer; /* First, so that a callback can get from it to the detector. */
    LineMeter meter;
    Tasks tasks;
    Histories histories;
    Shadow shadow;
    Buffer variables; /* A History for each global one, by its index. */
    Signal common;    /* For an Ordering through no object. */
    size_t garbage_limit;

    /* The access that is being checked. */
    Context *cx;
    const DataAccess *access;
    const Position *place;
    uint64_t address;

    WordMap reported;
    Race *first_race;
    Race **end_of_races;
};

static const Position nowhere;

static ProcessNote *note_of(const Detector *detector, Process *process) {
    return process_note(process, &detector->observer);
}

static Task *running_task(const Detector *detector, const ProcessNote *note) {
    return task_at(&detector->tasks, note->running);
}

static void collect_garbage(Detector *detector) {
    Histories *histories = &detector->histories;
    Store *nodes = &detector->tasks.nodes;
    store_clear_marks(nodes);
    histories_clear_marks(histories);
    tasks_mark(&detector->tasks);
    clock_mark(nodes, detector->common.clock);
    shadow_mark(&detector->shadow, histories);
    const History *variables = (const void *)detector->variables.bytes;
    for (size_t i = 0; i < detector->variables.length / sizeof *variables; i++) {
        history_mark(histories, variables[i]);
    }
    detector->garbage_limit = LEAST_GARBAGE + nodes->live + 2 * histories->accesses.live +
                              detector->shadow.chunk_count * CHUNK_WORDS / 8;
}

static inline void limit_garbage(Detector *detector) {
    if (detector->tasks.nodes.taken + detector->histories.accesses.taken >
        detector->garbage_limit) {
        collect_garbage(detector);
    }
}

/* ---- Places ---- */

static const Position *place_of_line(const LineContext *line) {
    return line->source != NULL ? &line->source->position : &nowhere;
}

static bool is_in_program(const Site *site) {
    return site != NULL && site->position.file != NULL;
}

/* The call of the running primitive. One that is tried again has only its frame to tell. */
static const Site *call_site(const Vm *vm) {
    return vm->site != NULL ? vm->site : as_link(vm->stack->frame[LINK_SLOT])->site;
}

/* A record's procedures lie in its definition, so the line that called them says more. */
static const Position *current_place(const Vm *vm, const Site *site, bool of_record) {
    if (!is_in_program(site)) {
        return place_of_line(vm->line);
    }
    const LineContext *caller = vm->line->caller;
    return of_record && caller != NULL && caller->source != NULL ? place_of_line(caller)
                                                                 : &site->position;
}

/* ---- Reports ---- */

static bool is_table_procedure(Value name) {
    const char *text = is_symbol(name) ? as_symbol(name)->name : "";
    return strncmp(text, "%table-", strlen("%table-")) == 0 ||
           strncmp(text, "%index-", strlen("%index-")) == 0 ||
           strncmp(text, "hash-table-", strlen("hash-table-")) == 0;
}

static void describe_location(Detector *detector, Race *race) {
    const DataAccess *access = detector->access;
    if (access->kind == DATA_GLOBAL || access->kind == DATA_LOCAL) {
        race->type = "variable";
        race->name = is_symbol(access->name) ? as_symbol(access->name)->name : NULL;
        return;
    }
    const uint64_t start = shadow_object_start(&detector->shadow, detector->address);
    const Value first = detector->shadow.heap->base[start];
    const Position *made_at = shadow_word(&detector->shadow, start)->made_at;
    race->made_at = made_at != NULL ? *made_at : nowhere;
    if (is_table_procedure(access->name)) {
        race->type = "hash table";
    } else {
        race->type = tag_of(first) == TAG_HEADER ? type_names[header_type(first)] : "pair";
    }
}

static uint64_t line_key(const Position *place) {
    return hash_combine(hash_combine(0, (uintptr_t)place->file), place->line);
}

/* Races between the same two lines are one, unless they are on different variables. */
static void report_race(void *context, const PastAccess *past, Access past_access) {
    Detector *detector = context;
    const DataAccess *access = detector->access;
    const bool named = access->kind == DATA_GLOBAL || access->kind == DATA_LOCAL;
    const uint64_t key =
        hash_combine(line_key(past->place) + line_key(detector->place), named ? access->name : 0);
    if (word_map_get(&detector->reported, key) != 0) {
        return;
    }
    word_map_set(&detector->reported, key, 1);
    const Task *task =
        running_task(detector, note_of(detector, context_worker(detector->cx)->process));
    Race *race = allocate_shared(detector->cx, sizeof *race);
    race->first = describe_side(&detector->tasks, past->task, *past->place, past_access);
    race->second = describe_side(&detector->tasks, task->number, *detector->place, access->access);
    describe_location(detector, race);
    *detector->end_of_races = race;
    detector->end_of_races = &race->next;
}

/* ---- Accesses ---- */

static History *variable_history(Detector *detector, const Cell *cell) {
    while (detector->variables.length <= cell->index * sizeof(History)) {
        buffer_append(&detector->variables, &(History){0}, sizeof(History));
    }
    return (History *)(void *)detector->variables.bytes + cell->index;
}

static void add_to_heap(Detector *detector, Task *task, const DataAccess *access) {
    Shadow *shadow = &detector->shadow;
    uint64_t byte = (uintptr_t)access->start - (uintptr_t)shadow->heap->base;
    const uint64_t end = byte + access->bytes;
    while (byte < end) {
        const uint64_t address = byte / sizeof(Value);
        ShadowChunk *chunk = shadow_chunk(shadow, address);
        const bool whole = byte % sizeof(Value) == 0 && end - byte >= sizeof(Value) &&
                           chunk->uses[address % CHUNK_WORDS] == WORD_OF_DATA;
        History *history = whole ? &chunk->words[address % CHUNK_WORDS].history
                                 : shadow_bytes(shadow, address) + byte % sizeof(Value);
        detector->address = address;
        history_add(&detector->histories, history, task, detector->place, access->access);
        byte += whole ? sizeof(Value) : 1;
    }
}

/* Only a library's own code can name its variables and the fields of its records. */
static void note_access(Observer *self, Context *cx, const DataAccess *access) {
    Detector *detector = (Detector *)self;
    const ProcessNote *note = note_of(detector, context_worker(cx)->process);
    Task *task = running_task(detector, note);
    const Site *site = access->site != NULL ? access->site : call_site(context_vm(cx));
    if (note->dispatching || task->hidden ||
        (access->kind != DATA_ELEMENT && !is_in_program(site))) {
        task_learn_deferred(&detector->tasks, task); /* It may depend on what is not checked. */
        return;
    }
    detector->cx = cx;
    detector->access = access;
    detector->place = current_place(context_vm(cx), site, access->kind == DATA_FIELD);
    if (access->is_constant) {
        history_check_read(&detector->histories, *variable_history(detector, access->start), task);
        return;
    }
    limit_garbage(detector);
    if (task->epoch.chain == 0) {
        task_take_chain(&detector->tasks, task);
    }
    task->epoch_used = true;
    if (access->kind == DATA_GLOBAL) {
        history_add(&detector->histories, variable_history(detector, access->start), task,
                    detector->place, access->access);
    } else {
        add_to_heap(detector, task, access);
    }
}

static void note_object(Observer *self, Context *cx, const Value *start) {
    Detector *detector = (Detector *)self;
    const Vm *vm = context_vm(cx);
    const bool of_record = cx->primitive != NULL && strcmp(cx->primitive, "%record") == 0;
    shadow_word(&detector->shadow, heap_address(detector->shadow.heap, start))->made_at =
        is_compiling(cx) ? &nowhere : current_place(vm, vm->site, of_record);
}

static void note_collection(Observer *self, Context *cx) {
    shadow_follow_collection(&((Detector *)self)->shadow, cx);
}

/* ---- Order ---- */

static Signal *signal_of(Detector *detector, Value object) {
    if (object == FALSE_VALUE) {
        return &detector->common;
    }
    const Heap *heap = detector->shadow.heap;
    return shadow_signal(&detector->shadow, heap_address(heap, untag(object, tag_of(object))));
}

static void release(Detector *detector, Task *task, Signal *signal) {
    const Clock clock = task_publish(&detector->tasks, task);
    signal->clock = clock_merge(&detector->tasks.nodes, clock, signal->clock);
}

/* Calls that share no data could have come in the other order, so they order nothing. A body is
 * ordered after the earlier ones once it conflicts with one, or once any has synchronised. */
static void enter_closure(Detector *detector, Task *body, const Signal *closure) {
    body->deferred = closure->clock;
    if (closure->is_in_order) {
        task_learn_deferred(&detector->tasks, body);
    }
}

static void leave_closure(Detector *detector, Task *body, Signal *closure) {
    closure->is_in_order |= body->published;
    body->deferred = 0;
    release(detector, body, closure);
}

static uint32_t start_here(Detector *detector, Context *cx, const ProcessNote *note,
                           const char *kind) {
    const Vm *vm = context_vm(cx);
    return task_start(&detector->tasks, note->running, kind, *current_place(vm, vm->site, false));
}

static void begin_in_place(Detector *detector, Context *cx, ProcessNote *note, const char *kind) {
    const uint32_t inner = start_here(detector, cx, note, kind);
    task_at(&detector->tasks, inner)->outer = note->running;
    running_task(detector, note)->inner = inner;
    note->running = inner;
}

static void end_in_place(Detector *detector, ProcessNote *note) {
    const uint32_t inner = note->running;
    note->running = running_task(detector, note)->outer;
    task_end(&detector->tasks, inner);
}

/* The new process takes over the tasks that ran in place, and needs none of its own. */
static void split(Detector *detector, ProcessNote *parent, ProcessNote *child) {
    task_end(&detector->tasks, child->own);
    detector->tasks.births.length -= sizeof(Birth);
    child->own = task_at(&detector->tasks, parent->outermost)->inner;
    child->outermost = child->own;
    child->running = parent->running;
    parent->running = parent->outermost;
}

static void follow_thread(Detector *detector, Context *cx, ProcessNote *note, OrderKind kind,
                          Signal *signal) {
    if (kind == ORDER_MAKE_THREAD) {
        signal->task = start_here(detector, cx, note, "thread");
    } else if (kind == ORDER_BECOME_THREAD) {
        signal->task = note->running;
    } else if (kind == ORDER_RUN_THREAD) {
        note->outermost = signal->task;
        note->running = signal->task;
    } else if (kind == ORDER_WAKE_THREAD) {
        task_learn(&detector->tasks, task_at(&detector->tasks, signal->task),
                   task_publish(&detector->tasks, running_task(detector, note)));
    } else {
        release(detector, task_at(&detector->tasks, signal->task), signal);
    }
}

static void note_ordering(Observer *self, Context *cx, Ordering ordering) {
    Detector *detector = (Detector *)self;
    Process *running = context_worker(cx)->process;
    ProcessNote *note = note_of(detector, ordering.process != NULL ? ordering.process : running);
    Task *task = running_task(detector, note);
    Signal *signal = signal_of(detector, ordering.object);
    const bool counts = ordering.declared || !note->dispatching;
    limit_garbage(detector);
    switch (ordering.kind) {
    case ORDER_ACQUIRE:
        task_learn(&detector->tasks, task, counts ? signal->clock : 0);
        break;
    case ORDER_RELEASE:
        if (counts) {
            release(detector, task, signal);
        }
        break;
    case ORDER_OVERWRITE:
        signal->clock = counts ? task_publish(&detector->tasks, task) : signal->clock;
        break;
    case ORDER_ENTER_CLOSURE:
        enter_closure(detector, task, signal);
        break;
    case ORDER_LEAVE_CLOSURE:
        leave_closure(detector, task, signal);
        break;
    case ORDER_BEGIN_FUTURE:
    case ORDER_BEGIN_OPERAND:
        begin_in_place(detector, cx, note,
                       ordering.kind == ORDER_BEGIN_FUTURE ? "future" : "operand");
        break;
    case ORDER_END_IN_PLACE:
        release(detector, task, signal);
        end_in_place(detector, note);
        break;
    case ORDER_SPLIT:
        split(detector, note_of(detector, running), note);
        break;
    case ORDER_END_PROCESS:
        task_end(&detector->tasks, note->own);
        break;
    case ORDER_HIDE:
    case ORDER_SHOW:
        task->hidden = ordering.kind == ORDER_HIDE;
        break;
    case ORDER_ENTER_DISPATCHER:
    case ORDER_LEAVE_DISPATCHER:
        note->dispatching = ordering.kind == ORDER_ENTER_DISPATCHER;
        break;
    default:
        follow_thread(detector, cx, note, ordering.kind, signal);
    }
}

static void note_process(Observer *self, Process *process, Process *parent) {
    static const char *const kinds[] = {
        [PROCESS_MAIN] = "main",     [PROCESS_SPAWNED] = "spawn", [PROCESS_FUTURE] = "future",
        [PROCESS_CHILD] = "operand", [PROCESS_BODY] = "exlambda", [PROCESS_THREAD] = "thread",
    };
    Detector *detector = (Detector *)self;
    const ProcessNote maker =
        parent != NULL ? *note_of(detector, parent) : (ProcessNote){.line = &detector->meter.root};
    const uint32_t task =
        task_start(&detector->tasks, maker.running, kinds[process->kind], process->made_at);
    *note_of(detector, process) = (ProcessNote){task, task, task, false, maker.line};
}

/* ---- Following the line meter ---- */

static void note_charges(Observer *self, Context *cx) {
    Detector *detector = (Detector *)self;
    for (LineContext *line = detector->meter.unsettled; line != NULL; line = line->next_listed) {
        line->unsettled = 0;
        line->listed = false;
    }
    detector->meter.unsettled = NULL;
    Process *process = context_worker(cx)->process;
    if (process != NULL && !is_compiling(cx)) {
        note_of(detector, process)->line = context_vm(cx)->line;
    }
}

static void note_event(Observer *self, Context *cx, const Event *event, bool here) {
    (void)here;
    if (event->kind == EVENT_START) {
        meter_switch(context_vm(cx), note_of((Detector *)self, context_worker(cx)->process)->line);
    }
}

Detector *detector_attach(Runtime *runtime, Problem *problem) {
    World *world = &runtime->world;
    Detector *detector = arena_allocate_zeroed(world->arena, sizeof *detector, problem);
    if (detector == NULL) {
        return NULL;
    }
    detector->histories.tasks = &detector->tasks;
    detector->histories.on_race = report_race;
    detector->histories.context = detector;
    detector->shadow.heap = world->heap;
    detector->shadow.chunks = must_allocate(world->heap->reserved, sizeof(ShadowChunk *));
    detector->garbage_limit = LEAST_GARBAGE;
    detector->end_of_races = &detector->first_race;
    detector->observer = (Observer){.on_event = note_event,
                                    .on_new_process = note_process,
                                    .on_charges = note_charges,
                                    .on_access = note_access,
                                    .on_ordering = note_ordering,
                                    .on_object = note_object,
                                    .on_collection = note_collection,
                                    .note_bytes = sizeof(ProcessNote)};
    world_add_observer(world, &detector->observer);
    use_line_meter(runtime, &detector->meter);
    for (int64_t id = 0; id < world->machine->hardware.processors; id++) {
        runtime->workers[id]->vm.cx.watcher = &detector->observer;
    }
    return detector;
}

/* All else in host memory has ended with the CEs' OS process. */
json_t *detector_finish(Detector *detector, const SimReport *report) {
    free((void *)detector->shadow.chunks);
    return report->problem.status != STATUS_HOST ? races_to_json(detector->first_race) : NULL;
}
