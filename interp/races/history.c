/* Forgetting an access that a kept one follows hides no racy location: whatever races with the
 * first also races with the second. One is still kept for each place, so that all lines show. */
#include "interp/races/history.h"

#include <string.h>

#include "support/word_map.h"

enum {
    RECENT_READS = 4, /* How far a read looks for one that it replaces. */
    LEAST_ROOM = 16,
};

static PastAccess *past_at(const Histories *histories, uint32_t index) {
    return (PastAccess *)histories->accesses.items + index;
}

static uint32_t prepend(Histories *histories, PastAccess past, uint32_t older, uint32_t room) {
    const uint32_t index = store_take(&histories->accesses, sizeof past);
    past.older = older;
    past.room = room;
    *past_at(histories, index) = past;
    return index;
}

static PastAccess *kept_accesses(const Histories *histories, size_t *count) {
    *count = histories->kept.length / sizeof(PastAccess);
    return (PastAccess *)(void *)histories->kept.bytes;
}

static uint32_t list_kept(Histories *histories) {
    size_t count = 0;
    const PastAccess *kept = kept_accesses(histories, &count);
    uint32_t list = 0;
    for (size_t i = count; i-- > 0;) {
        list = prepend(histories, kept[i], list, LEAST_ROOM);
    }
    histories->kept.length = 0;
    return list;
}

static void check(Histories *histories, uint32_t list, Access access, Task *task) {
    for (; list != 0; list = past_at(histories, list)->older) {
        const Epoch epoch = past_at(histories, list)->epoch;
        if (task_follows(histories->tasks, task, epoch)) {
            continue;
        }
        if (clock_knows(&histories->tasks->nodes, task->deferred, epoch)) {
            task_learn_deferred(histories->tasks, task);
        } else {
            histories->on_race(histories->context, past_at(histories, list), access);
        }
    }
}

void history_check_read(Histories *histories, History history, Task *task) {
    check(histories, history.writes, ACCESS_WRITE, task);
}

/* Copies the list up to `dropped`, and shares the rest. */
static uint32_t without(Histories *histories, uint32_t list, uint32_t dropped) {
    const PastAccess first = *past_at(histories, list);
    if (list == dropped) {
        return first.older;
    }
    return prepend(histories, first, without(histories, first.older, dropped), first.room);
}

static bool is_same_epoch(Epoch a, Epoch b) {
    return a.chain == b.chain && a.time == b.time;
}

static uint32_t add_write(Histories *histories, uint32_t list, PastAccess write) {
    for (uint32_t at = list; at != 0; at = past_at(histories, at)->older) {
        if (past_at(histories, at)->place == write.place) {
            return is_same_epoch(past_at(histories, at)->epoch, write.epoch)
                       ? list
                       : prepend(histories, write, without(histories, list, at), 0);
        }
    }
    return prepend(histories, write, list, 0);
}

static uint32_t newest_of_each_place(Histories *histories, uint32_t list) {
    if (list == 0 || past_at(histories, list)->older == 0) {
        return list;
    }
    bool dropped = false;
    for (uint32_t at = list; at != 0; at = past_at(histories, at)->older) {
        size_t count = 0;
        const PastAccess *kept = kept_accesses(histories, &count);
        while (count > 0 && kept[count - 1].place != past_at(histories, at)->place) {
            count--;
        }
        if (count == 0) {
            buffer_append(&histories->kept, past_at(histories, at), sizeof *kept);
        }
        dropped |= count > 0;
    }
    list = dropped ? list_kept(histories) : list;
    histories->kept.length = 0;
    return list;
}

/* For each place, keeps the newest read of each chain. Those that the task follows count as one
 * chain. The list may then double before it is pruned again. */
static uint32_t prune_and_add(Histories *histories, uint32_t list, PastAccess read,
                              const Task *task) {
    WordMap seen = {0};
    size_t length = 0;
    for (uint32_t at = list; at != 0; at = past_at(histories, at)->older) {
        const PastAccess *past = past_at(histories, at);
        const bool followed = task_follows(histories->tasks, task, past->epoch);
        const uint64_t key = hash_combine((uintptr_t)past->place, followed ? 0 : past->epoch.chain);
        if (word_map_get(&seen, key) == 0) {
            word_map_set(&seen, key, 1);
            buffer_append(&histories->kept, past, sizeof *past);
        }
        length++;
    }
    /* A copy shares nothing with other histories, so it must be worth making. */
    if (2 * seen.count < length) {
        list = list_kept(histories);
        length = seen.count;
    }
    histories->kept.length = 0;
    word_map_free(&seen);
    return prepend(histories, read, list, (uint32_t)length + LEAST_ROOM);
}

static uint32_t add_read(Histories *histories, uint32_t list, PastAccess read, const Task *task) {
    const uint32_t room = list != 0 ? past_at(histories, list)->room : LEAST_ROOM;
    uint32_t at = list;
    for (size_t age = 0; at != 0 && age < RECENT_READS; age++) {
        const PastAccess *past = past_at(histories, at);
        if (past->place == read.place && task_follows(histories->tasks, task, past->epoch)) {
            return is_same_epoch(past->epoch, read.epoch)
                       ? list
                       : prepend(histories, read, without(histories, list, at), room);
        }
        at = past->older;
    }
    return room > 0 ? prepend(histories, read, list, room - 1)
                    : prune_and_add(histories, list, read, task);
}

History history_after(Histories *histories, History history, Task *task, const Position *place,
                      Access access) {
    const PastAccess present = {.place = place, .epoch = task->epoch, .task = task->number};
    check(histories, history.writes, ACCESS_WRITE, task);
    if (access == ACCESS_READ) {
        history.reads = add_read(histories, history.reads, present, task);
        return history;
    }
    check(histories, history.reads, ACCESS_READ, task);
    history.writes = add_write(histories, history.writes, present);
    history.reads = newest_of_each_place(histories, history.reads);
    return history;
}

void histories_clear_marks(Histories *histories) {
    store_clear_marks(&histories->accesses);
    memset(histories->changes, 0, sizeof histories->changes);
}

static void mark_list(Histories *histories, uint32_t list) {
    while (store_mark(&histories->accesses, list)) {
        list = past_at(histories, list)->older;
    }
}

void history_mark(Histories *histories, History history) {
    mark_list(histories, history.writes);
    mark_list(histories, history.reads);
}
