#include "experiments/explore/conflicts.h"

#include <string.h>

/* A word's users are 0 for none, one more than the id of the only CE, or this. */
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

/* Where there was no choice, the order of a step and those after it was never in doubt. */
static bool had_rivals(const LoggedStep *step) {
    CeSet alone = {0};
    ce_set_add(&alone, step->ce);
    return memcmp(&alone, &step->choices, sizeof alone) != 0;
}

static void sweep(const StepLog *log, bool backwards, WordMap *sites) {
    Users users = {0};
    for (size_t i = 0; i < log->count; i++) {
        const LoggedStep *step = &log->steps[backwards ? log->count - 1 - i : i];
        if (step->words == 0) {
            continue;
        }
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
    sweep(log, true, earlier);
    sweep(log, false, later);
    return earlier->count > known;
}
