/* The accounts form a list, the newest first. A caller's is always older than its callees'. */
#include "interp/observers/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

static uint32_t ce_count(const Ledger *ledger) {
    return (uint32_t)ledger->runtime->world.machine->hardware.processors;
}

static size_t account_bytes(const Ledger *ledger) {
    return sizeof(Account) + ce_count(ledger) * sizeof(Stretch *);
}

Account *ledger_account(Ledger *ledger, Context *cx, LineContext *context) {
    if (context->note == NULL) {
        const uint32_t caller = ledger_account(ledger, cx, context->caller)->index;
        Account *account = allocate_shared(cx, account_bytes(ledger));
        account->context = context;
        account->older = ledger->newest;
        account->index = ledger->newest->index + 1;
        account->line.caller = caller;
        ledger->newest = account;
        context->note = account;
    }
    return context->note;
}

bool ledger_open(Ledger *ledger, const Runtime *runtime, LineContext *root, Problem *problem) {
    Arena *arena = runtime->world.arena;
    ledger->runtime = runtime;
    ledger->ces = arena_allocate_zeroed(arena, ce_count(ledger) * sizeof(CeBooks), problem);
    ledger->root = arena_allocate_zeroed(arena, account_bytes(ledger), problem);
    if (ledger->ces == NULL || ledger->root == NULL) {
        return false;
    }
    ledger->newest = ledger->root;
    ledger->root->context = root;
    root->note = ledger->root;
    return true;
}

/* ---- Entries ---- */

static Stretch *new_stretch(Ledger *ledger, Context *cx) {
    if (ledger->stretches == NULL || ledger->stretches->count == STRETCHES_PER_BLOCK) {
        StretchBlock *block = allocate_shared(cx, sizeof *block);
        block->older = ledger->stretches;
        ledger->stretches = block;
    }
    return &ledger->stretches->stretches[ledger->stretches->count++];
}

static void add_to_stretch(Ledger *ledger, Context *cx, Entry entry) {
    const uint32_t ce = cx->ce->id;
    const int64_t event = event_key(ce, ledger->ces[ce].events);
    Stretch **latest = &entry.account->stretches[ce];
    if (*latest == NULL || (*latest)->event != event || (*latest)->measured != entry.measured) {
        *latest = new_stretch(ledger, cx);
        **latest = (Stretch){event, 0, entry.account->index, entry.measured};
    }
    (*latest)->cycles += entry.cycles;
}

/* `cx` is NULL after the run, when nothing can be allocated. */
static void post(Ledger *ledger, Context *cx, Entry entry) {
    entry.account->line.whole.spent[entry.activity] += entry.cycles;
    entry.account->line.measured.spent[entry.activity] += entry.measured ? entry.cycles : 0;
    if (cx != NULL && ledger->keeps_stretches &&
        (entry.activity == ACTIVITY_WORK || entry.activity == ACTIVITY_MEMORY)) {
        add_to_stretch(ledger, cx, entry);
    }
}

void ledger_give(Ledger *ledger, Context *cx, Account *account, Activity activity, Cycles cycles) {
    if (cycles != 0) {
        CeBooks *books = &ledger->ces[cx->ce->id];
        const Entry entry = {account, cycles, activity, is_measuring(ledger)};
        books->given[activity] += cycles;
        books->journal[books->entries++ % JOURNAL_LENGTH] = entry;
        post(ledger, cx, entry);
    }
}

static void take_back(Ledger *ledger, Context *cx, CeBooks *books, Activity activity,
                      Cycles cycles) {
    books->given[activity] -= cycles;
    for (uint64_t age = 1; cycles > 0 && age <= JOURNAL_LENGTH && age <= books->entries; age++) {
        Entry *entry = &books->journal[(books->entries - age) % JOURNAL_LENGTH];
        if (entry->activity == activity) {
            const Cycles taken = cycles_min(cycles, entry->cycles);
            post(ledger, cx, (Entry){entry->account, -taken, activity, entry->measured});
            entry->cycles -= taken;
            cycles -= taken;
        }
    }
    for (Account *account = ledger->newest; cycles > 0 && account != NULL;
         account = account->older) {
        const Cycles taken = cycles_min(cycles, account->line.whole.spent[activity]);
        post(ledger, cx, (Entry){account, -taken, activity, false});
        cycles -= taken;
    }
}

void ledger_take_back(Ledger *ledger, Context *cx, Activity activity, Cycles cycles) {
    take_back(ledger, cx, &ledger->ces[cx->ce->id], activity, cycles);
}

void ledger_share_collection(Ledger *ledger, Cycles length) {
    Cycles cycles = length * ce_count(ledger);
    uint64_t words = 0;
    for (const Account *account = ledger->newest; account != NULL; account = account->older) {
        words += account->words;
    }
    for (Account *account = ledger->newest; account != NULL && words > 0;
         account = account->older) {
        const Cycles share = (Cycles)((double)cycles * ((double)account->words / (double)words));
        post(ledger, NULL, (Entry){account, share, ACTIVITY_GC, is_measuring(ledger)});
        cycles -= share;
        words -= account->words;
        account->words = 0;
    }
}

/* ---- Closing ---- */

/* What a CE spent after the profiler last heard of it belongs to its process's line, if any. */
static void close_books(Ledger *ledger, uint32_t ce, const Cycles spent[ACTIVITY_COUNT]) {
    CeBooks *books = &ledger->ces[ce];
    const Worker *worker = ledger->runtime->workers[ce];
    Account *account = worker->process != NULL ? worker->vm.line->note : NULL;
    for (int activity = 0; activity < ACTIVITY_GC; activity++) {
        const Cycles cycles = spent[activity] - books->given[activity];
        if (cycles < 0) {
            take_back(ledger, NULL, books, (Activity)activity, -cycles);
        } else {
            post(ledger, NULL,
                 (Entry){account != NULL ? account : ledger->root, cycles, (Activity)activity,
                         is_measuring(ledger)});
        }
    }
}

/* Each CE's own time for a collection differs a little from the collection's length. */
static void scale_collections(Ledger *ledger, Cycles total) {
    Cycles shared = 0;
    for (const Account *account = ledger->newest; account != NULL; account = account->older) {
        shared += account->line.whole.spent[ACTIVITY_GC];
    }
    for (Account *account = ledger->newest; account != NULL; account = account->older) {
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

static void copy_stretches(const Ledger *ledger, Profile *profile) {
    size_t count = 0;
    for (const StretchBlock *block = ledger->stretches; block != NULL; block = block->older) {
        count += block->count;
    }
    profile->stretches = must_allocate(count + 1, sizeof(Stretch));
    for (const StretchBlock *block = ledger->stretches; block != NULL; block = block->older) {
        memcpy(profile->stretches + profile->stretch_count, block->stretches,
               block->count * sizeof(Stretch));
        profile->stretch_count += block->count;
    }
}

void ledger_close(Ledger *ledger, const SimReport *report, Profile *profile) {
    for (uint32_t ce = 0; ce < ce_count(ledger); ce++) {
        close_books(ledger, ce, report->spent[ce]);
    }
    scale_collections(ledger, total_spent(report, ACTIVITY_GC));
    *profile = (Profile){.line_count = ledger->newest->index + 1,
                         .has_measure = ledger->runtime->measurement.used};
    profile->lines = must_allocate(profile->line_count, sizeof(ProfiledLine));
    for (const Account *account = ledger->newest; account != NULL; account = account->older) {
        profile->lines[account->index] = describe(account);
    }
    copy_stretches(ledger, profile);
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
