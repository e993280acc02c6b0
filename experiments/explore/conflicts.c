/* The log is scanned twice, noting which CEs have read and written each word. Going backwards, a
 * step that conflicts with one already seen is the earlier of a pair; going forwards, the later. */
#include "experiments/explore/conflicts.h"

#include <string.h>

/* The maps of Users give, for a word's address, 0 if no CE has used it, 1 + the CE's id if one
 * has, and SEVERAL otherwise. */
enum {
    SEVERAL = MAX_CES + 1
};

typedef struct {
    WordMap readers;
    WordMap writers;
} Users;

static bool has_other(const WordMap *users, uint64_t address, uint32_t ce) {
    const uint64_t user = word_map_get(users, address);
    return user != 0 && user != ce + 1;
}

static bool has_conflict(const Users *users, const LoggedStep *step) {
    for (uint64_t address = step->address; address < step->address + step->words; address++) {
        if (has_other(&users->writers, address, step->ce) ||
            (step->kind == STEP_WRITE && has_other(&users->readers, address, step->ce))) {
            return true;
        }
    }
    return false;
}

static void note_step(Users *users, const LoggedStep *step) {
    WordMap *own_kind = step->kind == STEP_WRITE ? &users->writers : &users->readers;
    for (uint64_t address = step->address; address < step->address + step->words; address++) {
        word_map_set(own_kind, address,
                     has_other(own_kind, address, step->ce) ? SEVERAL : step->ce + 1);
    }
}

/* Whether another CE could have taken this step. If not, no schedule can put a later access
 * before it, so it cannot be the earlier one of a race. */
static bool had_rivals(const LoggedStep *step) {
    CeSet alone = {0};
    ce_set_add(&alone, step->ce);
    return memcmp(&alone, &step->choices, sizeof alone) != 0;
}

static void scan(const StepLog *log, bool backwards, WordMap *sites) {
    Users users = {0};
    for (size_t i = 0; i < log->count; i++) {
        const LoggedStep *step = &log->steps[backwards ? log->count - 1 - i : i];
        if (step->words == 0) {
            continue;
        }
        /* A collection moves objects, so addresses prove nothing and every access is suspect. */
        const bool conflicts = log->collected || has_conflict(&users, step);
        if (backwards || had_rivals(step)) {
            note_step(&users, step);
        }
        if (conflicts && (!backwards || had_rivals(step))) {
            word_map_set(sites, step->site, 1);
        }
    }
    word_map_free(&users.readers);
    word_map_free(&users.writers);
}

bool find_races(const StepLog *log, WordMap *earlier, WordMap *later) {
    const size_t known = earlier->count;
    scan(log, true, earlier);
    scan(log, false, later);
    return earlier->count > known;
}
