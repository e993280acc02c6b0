/* The profiler's books: the cycles that each calling context has been given, and by which CE.
 *
 * Cycles may have to be taken back. A lap of a spin loop is recounted when it is over, and a CE may
 * have run beyond the end of the run. A short journal of each CE's latest entries says from whom.
 */
#pragma once

#include "interp/observers/profile.h"
#include "interp/runtime/runtime.h"
#include "interp/vm/line_meter.h"
#include "sim/sim.h"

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
    const Runtime *runtime;
    bool keeps_stretches;
    Account *root;
    Account *newest;
    StretchBlock *stretches;
    CeBooks *ces;
} Ledger;

/* All that it allocates lies in the arena. */
bool ledger_open(Ledger *ledger, const Runtime *runtime, LineContext *root, Problem *problem);

/* The context's account, which is opened if need be. */
Account *ledger_account(Ledger *ledger, Context *cx, LineContext *context);

static inline bool is_measuring(const Ledger *ledger) {
    return ledger->runtime->measurement.depth > 0;
}

/* Both are for cycles of the CE of `cx`. */
void ledger_give(Ledger *ledger, Context *cx, Account *account, Activity activity, Cycles cycles);
void ledger_take_back(Ledger *ledger, Context *cx, Activity activity, Cycles cycles);

/* Every CE stands still for a collection. The lines share its time by what they have allocated
 * since the last, which is known to within a chunk of the heap. */
void ledger_share_collection(Ledger *ledger, Cycles length);

/* After the run: makes the accounts add up to the report's totals, and copies them to `profile`. */
void ledger_close(Ledger *ledger, const SimReport *report, Profile *profile);
