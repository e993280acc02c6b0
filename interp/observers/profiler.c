/* For each CE it keeps the totals that it has given to lines so far. Whenever the CE's own accounts
 * have moved on, it gives out the difference. That can be negative: a lap of a spin loop is
 * recounted when it is over, and a CE may have run beyond the end of the run. A short journal of
 * the latest entries then says which lines to take the cycles back from. */
#include "interp/observers/profiler.h"

#include <stdlib.h>
#include <string.h>

#include "interp/vm/line_meter.h"
#include "support/memory.h"

enum {
    JOURNAL_LENGTH = 256,
    STRETCHES_PER_BLOCK = 4096,
};

/* The profiler's note on a LineContext. */
typedef struct Account {
    const LineContext *context;
    struct Account *older;
    ProfiledLine line;
    uint32_t index;
    uint64_t words;       /* Allocated since the last collection. */
    Stretch *stretches[]; /* The latest on each CE. */
} Account;

typedef struct {
    Account *account;
    Cycles cycles;
    Activity activity;
    bool measured;
} Entry;

typedef struct {
    Cycles given[BUSY_ACTIVITY_COUNT];
    int64_t events;
    uint64_t entries;
    Entry journal[JOURNAL_LENGTH];
} CeBooks;

typedef struct StretchBlock {
    struct StretchBlock *older;
    size_t count;
    Stretch stretches[STRETCHES_PER_BLOCK];
} StretchBlock;

typedef struct {
    LineContext *at;
    LineContext *made_at;
} ProcessLines;

struct Profiler {
    Observer observer; /* First, so that a callback can get from it to the profiler. */
    Runtime *runtime;
    LineMeter meter;
    bool keeps_stretches;
    Account *newest;
    StretchBlock *stretches;
    CeBooks ces[];
};

static uint32_t ce_count(const Profiler *profiler) {
    return (uint32_t)profiler->runtime->world.machine->hardware.processors;
}

static size_t account_bytes(const Profiler *profiler) {
    return sizeof(Account) + ce_count(profiler) * sizeof(Stretch *);
}

static Account *account_of(Profiler *profiler, Context *cx, LineContext *context) {
    if (context->note == NULL) {
        const uint32_t caller = account_of(profiler, cx, context->caller)->index;
        Account *account = allocate_shared(cx, account_bytes(profiler));
        account->context = context;
        account->older = profiler->newest;
        account->index = profiler->newest->index + 1;
        account->line.caller = caller;
        profiler->newest = account;
        context->note = account;
    }
    return context->note;
}

static Account *current_account(Profiler *profiler, Context *cx) {
    return account_of(profiler, cx, context_vm(cx)->line);
}

static bool is_measuring(const Profiler *profiler) {
    return profiler->runtime->measurement.depth > 0;
}

/* ---- Entries ---- */

static Stretch *new_stretch(Profiler *profiler, Context *cx) {
    if (profiler->stretches == NULL || profiler->stretches->count == STRETCHES_PER_BLOCK) {
        StretchBlock *block = allocate_shared(cx, sizeof *block);
        block->older = profiler->stretches;
        profiler->stretches = block;
    }
    return &profiler->stretches->stretches[profiler->stretches->count++];
}

static void add_to_stretch(Profiler *profiler, Context *cx, Entry entry) {
    const uint32_t ce = cx->ce->id;
    const int64_t event = event_key(ce, profiler->ces[ce].events);
    Stretch **latest = &entry.account->stretches[ce];
    if (*latest == NULL || (*latest)->event != event || (*latest)->measured != entry.measured) {
        *latest = new_stretch(profiler, cx);
        **latest = (Stretch){event, 0, entry.account->index, entry.measured};
    }
    (*latest)->cycles += entry.cycles;
}

/* `cx` is NULL after the run, when nothing can be allocated. */
static void post(Profiler *profiler, Context *cx, Entry entry) {
    entry.account->line.whole.spent[entry.activity] += entry.cycles;
    entry.account->line.measured.spent[entry.activity] += entry.measured ? entry.cycles : 0;
    if (cx != NULL && profiler->keeps_stretches &&
        (entry.activity == ACTIVITY_WORK || entry.activity == ACTIVITY_MEMORY)) {
        add_to_stretch(profiler, cx, entry);
    }
}

/* The body of an exclusive closure is a process, made at the closure's own line. */
static void count_as_held(const Profiler *profiler, Process *process, Entry entry) {
    if (process != NULL && process->kind == PROCESS_BODY) {
        const ProcessLines *lines = process_note(process, &profiler->observer);
        Account *closure = lines->made_at->note;
        closure->line.whole.held += entry.cycles;
        closure->line.measured.held += entry.measured ? entry.cycles : 0;
    }
}

static void give(Profiler *profiler, Context *cx, Account *account, Activity activity,
                 Cycles cycles) {
    if (cycles != 0) {
        CeBooks *books = &profiler->ces[cx->ce->id];
        const Entry entry = {account, cycles, activity, is_measuring(profiler)};
        books->given[activity] += cycles;
        books->journal[books->entries++ % JOURNAL_LENGTH] = entry;
        post(profiler, cx, entry);
        count_as_held(profiler, context_worker(cx)->process, entry);
    }
}

static void take_back(Profiler *profiler, Context *cx, CeBooks *books, Activity activity,
                      Cycles cycles) {
    books->given[activity] -= cycles;
    for (uint64_t age = 1; cycles > 0 && age <= JOURNAL_LENGTH && age <= books->entries; age++) {
        Entry *entry = &books->journal[(books->entries - age) % JOURNAL_LENGTH];
        if (entry->activity == activity) {
            const Cycles taken = cycles_min(cycles, entry->cycles);
            post(profiler, cx, (Entry){entry->account, -taken, activity, entry->measured});
            entry->cycles -= taken;
            cycles -= taken;
        }
    }
    for (Account *account = profiler->newest; cycles > 0 && account != NULL;
         account = account->older) {
        const Cycles taken = cycles_min(cycles, account->line.whole.spent[activity]);
        post(profiler, cx, (Entry){account, -taken, activity, false});
        cycles -= taken;
    }
}

/* ---- Following the CEs' accounts ---- */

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
    const CeBooks *books = &profiler->ces[cx->ce->id];
    Cycles references = 0;
    for (LineContext *line = profiler->meter.unsettled; line != NULL; line = line->next_listed) {
        references -= budget_memory(line->unsettled);
    }
    Cycles queued = cx->ce->spent[ACTIVITY_MEMORY] - books->given[ACTIVITY_MEMORY] - references;
    Cycles spun = cx->ce->spent[ACTIVITY_SPIN] - books->given[ACTIVITY_SPIN];
    for (LineContext *line = profiler->meter.unsettled; line != NULL; line = line->next_listed) {
        Account *account = account_of(profiler, cx, line);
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
        account->line.measured.tasks += is_measuring(profiler) ? line->unsettled_futures : 0;
        line->unsettled = 0;
        line->unsettled_futures = 0;
        line->listed = false;
    }
    profiler->meter.unsettled = NULL;
}

/* The time of collections is given out apart, by share_collection. */
static void give_the_rest(Profiler *profiler, Context *cx, Account *account) {
    CeBooks *books = &profiler->ces[cx->ce->id];
    for (int activity = 0; activity < ACTIVITY_GC; activity++) {
        const Cycles cycles = cx->ce->spent[activity] - books->given[activity];
        if (cycles < 0) {
            take_back(profiler, cx, books, (Activity)activity, -cycles);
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

/* Every CE stands still for a collection. The lines share its time by what they have allocated
 * since the last, which is known to within a chunk of the heap. */
static void share_collection(Profiler *profiler, Cycles cycles) {
    uint64_t words = 0;
    for (const Account *account = profiler->newest; account != NULL; account = account->older) {
        words += account->words;
    }
    for (Account *account = profiler->newest; account != NULL && words > 0;
         account = account->older) {
        const Cycles share = (Cycles)((double)cycles * ((double)account->words / (double)words));
        post(profiler, NULL, (Entry){account, share, ACTIVITY_GC, is_measuring(profiler)});
        cycles -= share;
        words -= account->words;
        account->words = 0;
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
        account->line.measured.tasks += is_measuring(profiler);
    }
    *(ProcessLines *)process_note(process, self) = (ProcessLines){line, line};
}

/* Finding a process and starting it belongs to the line at which it goes on. Ending it belongs to
 * the line that made it. */
static void note_event(Observer *self, Context *cx, const Event *event, bool here) {
    (void)here;
    Profiler *profiler = (Profiler *)self;
    Process *process = context_worker(cx)->process;
    if (event->kind == EVENT_GC) {
        share_collection(profiler, event->amount * ce_count(profiler));
        return;
    }
    if (process != NULL && process->id == event->pid) {
        const ProcessLines *lines = process_note(process, self);
        if (event->kind == EVENT_START) {
            meter_switch(context_vm(cx), lines->at);
        } else if (event->kind == EVENT_DETERMINE || event->kind == EVENT_TERMINATE) {
            meter_switch(context_vm(cx), lines->made_at);
        }
    }
    note_charges(self, cx);
    profiler->ces[cx->ce->id].events++;
}

/* ---- The start and the end ---- */

Profiler *profiler_attach(Runtime *runtime, const ProfileOptions *options, Problem *problem) {
    World *world = &runtime->world;
    const size_t bytes =
        sizeof(Profiler) + (size_t)world->machine->hardware.processors * sizeof(CeBooks);
    Profiler *profiler = arena_allocate_zeroed(world->arena, bytes, problem);
    if (profiler == NULL) {
        return NULL;
    }
    profiler->runtime = runtime;
    profiler->newest = arena_allocate_zeroed(world->arena, account_bytes(profiler), problem);
    if (profiler->newest == NULL) {
        return NULL;
    }
    profiler->newest->context = &profiler->meter.root;
    profiler->meter.root.note = profiler->newest;
    profiler->meter.hastened = (Position){options->hastened_file, options->hastened_line, 0};
    profiler->keeps_stretches = options->keeps_stretches;
    profiler->observer = (Observer){.on_event = note_event,
                                    .on_step = note_step,
                                    .on_new_process = note_process,
                                    .on_charges = note_charges,
                                    .on_allocation = note_allocation,
                                    .note_bytes = sizeof(ProcessLines)};
    world_add_observer(world, &profiler->observer);
    world->line_meter = &profiler->meter;
    for (uint32_t id = 0; id < ce_count(profiler); id++) {
        runtime->workers[id]->vm.line = &profiler->meter.root;
    }
    return profiler;
}

/* What a CE spent after the profiler last heard of it belongs to its process's line, if any. */
static void close_books(Profiler *profiler, uint32_t ce, const Cycles spent[ACTIVITY_COUNT]) {
    CeBooks *books = &profiler->ces[ce];
    const Worker *worker = profiler->runtime->workers[ce];
    Account *account = worker->process != NULL ? worker->vm.line->note : NULL;
    for (int activity = 0; activity < ACTIVITY_GC; activity++) {
        const Cycles cycles = spent[activity] - books->given[activity];
        if (cycles < 0) {
            take_back(profiler, NULL, books, (Activity)activity, -cycles);
        } else {
            post(profiler, NULL,
                 (Entry){account != NULL ? account : profiler->meter.root.note, cycles,
                         (Activity)activity, is_measuring(profiler)});
        }
    }
}

/* Each CE's own time for a collection differs a little from the collection's length. */
static void scale_collections(Profiler *profiler, Cycles total) {
    Cycles shared = 0;
    for (const Account *account = profiler->newest; account != NULL; account = account->older) {
        shared += account->line.whole.spent[ACTIVITY_GC];
    }
    for (Account *account = profiler->newest; account != NULL; account = account->older) {
        Cycles *cycles = &account->line.whole.spent[ACTIVITY_GC];
        const double share = *cycles < shared ? (double)*cycles / (double)shared : 1;
        shared -= *cycles;
        *cycles = *cycles > 0 || account->older == NULL ? (Cycles)((double)total * share) : 0;
        total -= *cycles;
    }
}

static ProfiledLine describe(const Account *account) {
    const SourceLine *source = account->context->source;
    ProfiledLine line = account->line;
    if (source != NULL) {
        line.file = must_copy_text(source->position.file);
        line.line = source->position.line;
        line.column = source->position.column;
        line.procedure = source->name != NULL ? must_copy_text(source->name) : NULL;
        line.procedure_line = source->procedure.line;
        line.procedure_column = source->procedure.column;
    }
    return line;
}

static void copy_stretches(const Profiler *profiler, Profile *profile) {
    size_t count = 0;
    for (const StretchBlock *block = profiler->stretches; block != NULL; block = block->older) {
        count += block->count;
    }
    profile->stretches = must_allocate(count + 1, sizeof(Stretch));
    for (const StretchBlock *block = profiler->stretches; block != NULL; block = block->older) {
        memcpy(profile->stretches + profile->stretch_count, block->stretches,
               block->count * sizeof(Stretch));
        profile->stretch_count += block->count;
    }
}

void profiler_finish(Profiler *profiler, const SimReport *report, Profile *profile) {
    Cycles collecting = 0;
    for (uint32_t ce = 0; ce < ce_count(profiler); ce++) {
        close_books(profiler, ce, report->spent[ce]);
        collecting += report->spent[ce][ACTIVITY_GC];
    }
    scale_collections(profiler, collecting);
    *profile = (Profile){.line_count = profiler->newest->index + 1,
                         .has_measure = profiler->runtime->measurement.used};
    profile->lines = must_allocate(profile->line_count, sizeof(ProfiledLine));
    for (const Account *account = profiler->newest; account != NULL; account = account->older) {
        profile->lines[account->index] = describe(account);
    }
    copy_stretches(profiler, profile);
}

void profile_free(Profile *profile) {
    for (size_t i = 0; i < profile->line_count; i++) {
        free(profile->lines[i].file);
        free(profile->lines[i].procedure);
    }
    free(profile->lines);
    free(profile->stretches);
    *profile = (Profile){0};
}
