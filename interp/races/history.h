/* The past accesses to one location that a later access could race with.
 *
 * A history is two lists that are never changed, so the elements of a vector that were used alike
 * share theirs. It keeps the last write from each place in the source. It keeps every read since
 * the last write that no later read follows, and one from each other place. */
#pragma once

#include "interp/races/tasks.h"

typedef struct {
    uint32_t writes; /* Each is the newest PastAccess of a list, or 0. */
    uint32_t reads;
} History;

typedef struct {
    const Position *place;
    Epoch epoch;
    uint32_t task; /* Its number. */
    uint32_t older;
    uint32_t room; /* How many more reads may be added before the list is pruned. */
} PastAccess;

/* Remembers what an access made of a history. */
typedef struct {
    History from;
    History to;
    Epoch epoch;
    const Position *place;
    Access access;
} Change;

enum {
    CHANGE_BITS = 12
};

typedef struct Histories {
    Store accesses;
    Tasks *tasks;
    Buffer kept; /* Of PastAccess, while a list is rebuilt. */
    /* Called for each past access that the present one races with. */
    void (*on_race)(void *context, const PastAccess *past, Access access);
    void *context;
    Change changes[1 << CHANGE_BITS];
} Histories;

/* Looks for races with a read that is not to be remembered. */
void history_check_read(Histories *histories, History history, Task *task);

/* The slow path of history_add. */
History history_after(Histories *histories, History history, Task *task, const Position *place,
                      Access access);

/* Looks for races with an access, and remembers it. The task must have a chain. */
static inline void history_add(Histories *histories, History *history, Task *task,
                               const Position *place, Access access) {
    const History from = *history;
    const uint64_t key = ((uint64_t)from.writes << 20) + from.reads + ((uintptr_t)place << 8) +
                         ((uint64_t)task->epoch.chain << 44) + access;
    Change *change = &histories->changes[key * 0x9e3779b97f4a7c15U >> (64 - CHANGE_BITS)];
    if (change->from.writes != from.writes || change->from.reads != from.reads ||
        change->epoch.chain != task->epoch.chain || change->epoch.time != task->epoch.time ||
        change->place != place || change->access != access) {
        const History to = history_after(histories, from, task, place, access);
        *change = (Change){from, to, task->epoch, place, access};
    }
    *history = change->to;
}

/* Frees all but the histories that are marked next. */
void histories_clear_marks(Histories *histories);
void history_mark(Histories *histories, History history);
