/* The ledger has the totals that each CE has given to lines so far. Whenever the CE's own accounts
 * have moved on, the profiler gives out the difference. */
#include "interp/observers/profiler.h"

#include <string.h>

#include "interp/observers/ledger.h"

typedef struct {
    LineContext *at;
    LineContext *made_at;
    Account *locked_at; /* Where it last asked for a mutex, until it next unlocks one. */
} ProcessLines;

struct Profiler {
    Observer observer; /* First, so that a callback can get from it to the profiler. */
    LineMeter meter;
    Ledger ledger;
};

static Account *current_account(Profiler *profiler, Context *cx) {
    return ledger_account(&profiler->ledger, cx, context_vm(cx)->line);
}

/* The body of an exclusive closure is a process, made at the closure's own line. */
static void give(Profiler *profiler, Context *cx, Account *account, Activity activity,
                 Cycles cycles) {
    Process *process = context_worker(cx)->process;
    ledger_give(&profiler->ledger, cx, account, activity, cycles);
    if (process == NULL) {
        return;
    }
    const ProcessLines *lines = process_note(process, &profiler->observer);
    Account *lock = process->kind == PROCESS_BODY ? lines->made_at->note : lines->locked_at;
    if (lock != NULL) {
        lock->line.whole.held += cycles;
        lock->line.measured.held += is_measuring(&profiler->ledger) ? cycles : 0;
    }
}

/* Takes from `*waited` the share that falls to `part` of `whole`. */
static Cycles take_share(Cycles *waited, Cycles part, Cycles whole) {
    const Cycles share =
        *waited > 0 && whole > 0 ? (Cycles)((double)*waited * ((double)part / (double)whole)) : 0;
    *waited -= share;
    return share;
}

/* Waiting for the banks of a shared cache, or for the free list, is charged with the budget. The
 * lines share it by their references. */
static void give_budget(Profiler *profiler, Context *cx) {
    const CeBooks *books = &profiler->ledger.ces[cx->ce->id];
    Cycles references = 0;
    for (LineContext *line = profiler->meter.unsettled; line != NULL; line = line->next_listed) {
        references -= budget_memory(line->unsettled);
    }
    Cycles queued = cx->ce->spent[ACTIVITY_MEMORY] - books->given[ACTIVITY_MEMORY] - references;
    Cycles spun = cx->ce->spent[ACTIVITY_SPIN] - books->given[ACTIVITY_SPIN];
    for (LineContext *line = profiler->meter.unsettled; line != NULL; line = line->next_listed) {
        Account *account = ledger_account(&profiler->ledger, cx, line);
        const Cycles memory = -budget_memory(line->unsettled);
        const Cycles overhead = (Cycles)line->unsettled_futures * cx->machine->cost_lazy_future;
        const Cycles wait = take_share(&queued, memory, references);
        give(profiler, cx, account, ACTIVITY_SPIN, take_share(&spun, memory, references));
        references -= memory;
        give(profiler, cx, account, ACTIVITY_WORK,
             budget_cycles(line->unsettled) - memory - overhead);
        give(profiler, cx, account, ACTIVITY_MEMORY, memory + wait);
        give(profiler, cx, account, ACTIVITY_OVERHEAD, overhead);
        account->line.whole.tasks += line->unsettled_futures;
        account->line.measured.tasks +=
            is_measuring(&profiler->ledger) ? line->unsettled_futures : 0;
        line->unsettled = 0;
        line->unsettled_futures = 0;
        line->listed = false;
    }
    profiler->meter.unsettled = NULL;
}

/* The time of collections is given out apart, by ledger_share_collection. */
static void give_the_rest(Profiler *profiler, Context *cx, Account *account) {
    const CeBooks *books = &profiler->ledger.ces[cx->ce->id];
    for (int activity = 0; activity < ACTIVITY_GC; activity++) {
        const Cycles cycles = cx->ce->spent[activity] - books->given[activity];
        if (cycles < 0) {
            ledger_take_back(&profiler->ledger, cx, (Activity)activity, -cycles);
        } else {
            give(profiler, cx, account, (Activity)activity, cycles);
        }
    }
}

static void note_charges(Observer *self, Context *cx) {
    Profiler *profiler = (Profiler *)self;
    Process *process = context_worker(cx)->process;
    if (is_compiling(cx)) {
        return;
    }
    if (profiler->meter.unsettled != NULL) {
        give_budget(profiler, cx);
    }
    Account *account = current_account(profiler, cx);
    give_the_rest(profiler, cx, account);
    if (process != NULL) {
        ((ProcessLines *)process_note(process, self))->at = context_vm(cx)->line;
    }
}

static void note_allocation(Observer *self, Context *cx, size_t words) {
    current_account((Profiler *)self, cx)->words += words;
}

static void note_step(Observer *self, Context *cx, Step step) {
    if (step.atomic) {
        current_account((Profiler *)self, cx)->line.uses_atomics = true;
    }
}

static void note_process(Observer *self, Process *process, Process *parent) {
    Profiler *profiler = (Profiler *)self;
    LineContext *line = &profiler->meter.root;
    if (parent != NULL) {
        line = ((const ProcessLines *)process_note(parent, self))->at;
        Account *account = line->note;
        account->line.whole.tasks++;
        account->line.measured.tasks += is_measuring(&profiler->ledger);
    }
    *(ProcessLines *)process_note(process, self) = (ProcessLines){line, line, NULL};
}

/* Finding a process and starting it belongs to the line at which it goes on. Ending it belongs to
 * the line that made it. */
static void note_event(Observer *self, Context *cx, const Event *event, bool here) {
    (void)here;
    Profiler *profiler = (Profiler *)self;
    Process *process = context_worker(cx)->process;
    if (event->kind == EVENT_GC) {
        ledger_share_collection(&profiler->ledger, event->amount);
        return;
    }
    if (process != NULL && process->id == event->pid) {
        ProcessLines *lines = process_note(process, self);
        if (event->kind == EVENT_START) {
            meter_switch(context_vm(cx), lines->at);
        } else if (event->kind == EVENT_MUTEX) {
            const bool unlocks = strcmp(event->label, "unlock") == 0;
            lines->locked_at = unlocks ? NULL : current_account(profiler, cx);
        } else if (event->kind == EVENT_DETERMINE || event->kind == EVENT_TERMINATE) {
            meter_switch(context_vm(cx), lines->made_at);
        }
    }
    note_charges(self, cx);
    profiler->ledger.ces[cx->ce->id].events++;
}

Profiler *profiler_attach(Runtime *runtime, const ProfileOptions *options, Problem *problem) {
    World *world = &runtime->world;
    Profiler *profiler = arena_allocate_zeroed(world->arena, sizeof *profiler, problem);
    if (profiler == NULL ||
        !ledger_open(&profiler->ledger, runtime, &profiler->meter.root, problem)) {
        return NULL;
    }
    profiler->meter.hastened = (Position){options->hastened_file, options->hastened_line, 0};
    profiler->ledger.keeps_stretches = options->keeps_stretches;
    profiler->observer = (Observer){.on_event = note_event,
                                    .on_step = note_step,
                                    .on_new_process = note_process,
                                    .on_charges = note_charges,
                                    .on_allocation = note_allocation,
                                    .note_bytes = sizeof(ProcessLines)};
    world_add_observer(world, &profiler->observer);
    use_line_meter(runtime, &profiler->meter);
    return profiler;
}

void profiler_finish(Profiler *profiler, const SimReport *report, Profile *profile) {
    ledger_close(&profiler->ledger, report, profile);
}
