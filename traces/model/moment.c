#include "traces/model/moment.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

enum {
    NONE = -1,
    SHOWN_BYTES = 120,
};

/* Ready processes are grouped by how they became so, which is all that events tell. */
typedef enum {
    STATE_NEW,
    STATE_PREEMPTED,
    STATE_RESUMED,
    STATE_ARRIVING,
    STATE_RUNNING,
    STATE_WAITING,
    STATE_ENDED,
} State;

/* Its texts belong to the Moment's `names`, so it can be copied as it is. */
typedef struct {
    int64_t pid;
    int64_t ce;
    int64_t since;
    int64_t order;   /* The number of the event that gave it its state. */
    int64_t awaited; /* The future, closure or join that it last dealt with. */
    int64_t destination;
    const char *kind;
    const char *reason;
    const char *position;
    State state;
    bool killed;
} Entry;

typedef struct {
    size_t entries; /* Ended ones included, until they are swept out. */
    size_t ended;
    int64_t events;
} Counts;

struct Moment {
    int64_t ces;
    Counts counts;
    Entry *entries; /* By rising pid. */
    size_t capacity;
    json_t *names;
};

Moment *moment_create(int64_t ces) {
    Moment *moment = must_allocate(1, sizeof *moment);
    moment->ces = ces;
    moment->names = json_object();
    moment->capacity = 1;
    moment->entries = must_allocate(moment->capacity, sizeof(Entry));
    return moment;
}

void moment_free(Moment *moment) {
    json_decref(moment->names);
    free(moment->entries);
    free(moment);
}

/* A lasting copy of a string member, or `otherwise`. */
static const char *keep(Moment *moment, const json_t *event, const char *key,
                        const char *otherwise) {
    const char *text = json_string_value(json_object_get(event, key));
    if (text == NULL) {
        return otherwise;
    }
    if (json_object_get(moment->names, text) == NULL) {
        json_object_set_new_nocheck(moment->names, text, json_string_nocheck(text));
    }
    return json_string_value(json_object_get(moment->names, text));
}

static size_t place_of(const Moment *moment, int64_t pid) {
    size_t low = 0;
    size_t high = moment->counts.entries;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (moment->entries[middle].pid < pid) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static Entry *find(const Moment *moment, int64_t pid) {
    const size_t place = place_of(moment, pid);
    Entry *entry = &moment->entries[place];
    const bool found = place < moment->counts.entries && entry->pid == pid;
    return found && entry->state != STATE_ENDED ? entry : NULL;
}

static void change_state(const Moment *moment, Entry *entry, State state, const TraceLine *event) {
    entry->state = state;
    entry->ce = event->ce;
    entry->since = event->time;
    entry->order = moment->counts.events;
}

static void spawn(Moment *moment, int64_t pid, const TraceLine *event) {
    if (moment->counts.entries == moment->capacity) {
        moment->capacity *= 2;
        moment->entries = must_resize(moment->entries, moment->capacity, sizeof(Entry));
    }
    const size_t place = place_of(moment, pid);
    Entry *entry = &moment->entries[place];
    memmove(entry + 1, entry, (moment->counts.entries++ - place) * sizeof *entry);
    *entry = (Entry){.pid = pid, .awaited = NONE, .destination = NONE, .reason = "?"};
    entry->kind = keep(moment, event->object, "kind", "?");
    entry->position = keep(moment, event->object, "at", NULL);
    change_state(moment, entry, STATE_NEW, event);
    Entry *parent = find(moment, trace_count(event->object, "parent"));
    if (parent != NULL && parent->state == STATE_RUNNING && entry->position != NULL) {
        parent->position = entry->position;
        parent->awaited = trace_count(event->object, "join");
    }
}

static void terminate(Moment *moment, Entry *entry) {
    Counts *counts = &moment->counts;
    entry->state = STATE_ENDED;
    if (++counts->ended <= counts->entries / 2) {
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < counts->entries; i++) {
        if (moment->entries[i].state != STATE_ENDED) {
            moment->entries[kept++] = moment->entries[i];
        }
    }
    counts->entries = kept;
    counts->ended = 0;
}

static void resume(const Moment *moment, Entry *entry, const TraceLine *event) {
    const bool preempted = strcmp(entry->reason, "slice") == 0;
    change_state(moment, entry, preempted ? STATE_PREEMPTED : STATE_RESUMED, event);
    if (entry->destination != NONE) {
        entry->state = STATE_ARRIVING;
        entry->ce = entry->destination;
        entry->destination = NONE;
    }
}

static bool is(const TraceLine *event, const char *name) {
    return strcmp(event->name, name) == 0;
}

void moment_apply(Moment *moment, const TraceLine *event) {
    const int64_t pid = trace_count(event->object, "pid");
    Entry *entry = find(moment, pid);
    moment->counts.events++;
    if (entry == NULL) {
        if (pid != NONE && is(event, "spawn")) {
            spawn(moment, pid, event);
        }
        return;
    }
    /* A redirect's position is that of the process that caused it. */
    if (!is(event, "redirect")) {
        entry->position = keep(moment, event->object, "at", entry->position);
    }
    if (is(event, "start")) {
        change_state(moment, entry, STATE_RUNNING, event);
    } else if (is(event, "suspend")) {
        change_state(moment, entry, STATE_WAITING, event);
        entry->reason = keep(moment, event->object, "on", "?");
    } else if (is(event, "resume")) {
        resume(moment, entry, event);
    } else if (is(event, "force")) {
        entry->awaited = trace_count(event->object, "future");
    } else if (is(event, "wait") || is(event, "enter")) {
        entry->awaited = trace_count(event->object, "closure");
    } else if (is(event, "migrate")) {
        entry->destination = trace_count(event->object, "to");
    } else if (is(event, "kill")) {
        entry->killed = true;
    } else if (is(event, "terminate")) {
        terminate(moment, entry);
    }
}

const char *moment_position(const Moment *moment, int64_t pid) {
    const Entry *entry = find(moment, pid);
    return entry != NULL ? entry->position : NULL;
}

/* ---- Checkpoints ---- */

size_t moment_size(const Moment *moment) {
    return moment->counts.entries;
}

bool moment_save(const Moment *moment, FILE *file) {
    const size_t count = moment->counts.entries;
    return fwrite(&moment->counts, sizeof(Counts), 1, file) == 1 &&
           fwrite(moment->entries, sizeof(Entry), count, file) == count;
}

/* The capacity never shrinks, so whatever was saved fits. */
bool moment_restore(Moment *moment, FILE *file) {
    Counts *counts = &moment->counts;
    return fread(counts, sizeof *counts, 1, file) == 1 && counts->entries <= moment->capacity &&
           fread(moment->entries, sizeof(Entry), counts->entries, file) == counts->entries;
}

/* ---- Words ---- */

static void describe_ces(const Moment *moment, Buffer *text) {
    buffer_append_text(text, "CEs\n");
    for (int64_t ce = 0; ce < moment->ces; ce++) {
        const Entry *running = NULL;
        for (size_t i = 0; i < moment->counts.entries; i++) {
            const Entry *entry = &moment->entries[i];
            running = entry->state == STATE_RUNNING && entry->ce == ce ? entry : running;
        }
        if (running != NULL) {
            buffer_format(text, "  CE %" PRId64 ": process %" PRId64 "\n", ce, running->pid);
        } else {
            buffer_format(text, "  CE %" PRId64 ": no process\n", ce);
        }
    }
}

static int64_t queue_owner(const Entry *entry) {
    return entry->state == STATE_RESUMED || entry->state == STATE_ARRIVING ? entry->ce : NONE;
}

static int by_queue(const void *left, const void *right) {
    const Entry *a = left;
    const Entry *b = right;
    if (a->state != b->state) {
        return a->state < b->state ? -1 : 1;
    }
    if (queue_owner(a) != queue_owner(b)) {
        return queue_owner(a) < queue_owner(b) ? -1 : 1;
    }
    return (a->order > b->order) - (a->order < b->order);
}

static void describe_queues(const Moment *moment, Buffer *text) {
    static const char *const titles[STATE_RUNNING] = {"new", "preempted", "resumed on CE",
                                                      "sent to CE"};
    const size_t count = moment->counts.entries;
    Entry *sorted = must_allocate(count + 1, sizeof *sorted);
    memcpy(sorted, moment->entries, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_queue);
    buffer_append_text(text, "Queues, oldest first");
    size_t i = 0;
    for (; i < count && sorted[i].state < STATE_RUNNING; i++) {
        const Entry *entry = &sorted[i];
        const int64_t owner = queue_owner(entry);
        if (i == 0 || entry->state != entry[-1].state || owner != queue_owner(entry - 1)) {
            buffer_format(text, "\n  %s", titles[entry->state]);
            if (owner != NONE) {
                buffer_format(text, " %" PRId64, owner);
            }
            buffer_append_byte(text, ':');
        }
        buffer_format(text, " %" PRId64, entry->pid);
    }
    buffer_append_text(text, i == 0 ? "\n  all empty\n" : "\n");
    free(sorted);
}

static void describe_state(const Entry *entry, Buffer *text) {
    const char *reason = entry->reason;
    const bool numbered = strcmp(reason, "future") == 0 || strcmp(reason, "closure") == 0 ||
                          strcmp(reason, "join") == 0;
    if (entry->state == STATE_RUNNING) {
        buffer_format(text, "runs on CE %" PRId64, entry->ce);
    } else if (entry->state != STATE_WAITING) {
        buffer_append_text(text, "ready");
    } else if (numbered && entry->awaited != NONE) {
        buffer_format(text, "waits for %s %" PRId64, reason, entry->awaited);
    } else {
        buffer_format(text, "waits (%s)", reason);
    }
    if (entry->killed) {
        buffer_append_text(text, ", killed");
    }
}

void moment_describe(const Moment *moment, Buffer *text) {
    describe_ces(moment, text);
    describe_queues(moment, text);
    const size_t live = moment->counts.entries - moment->counts.ended;
    buffer_format(text, "Live processes: %zu\n", live);
    if (live > 0) {
        buffer_format(text, "  %6s  %-9s %-24s %10s  %s\n", "pid", "kind", "state", "since",
                      "last seen at");
    }
    Buffer state = {0};
    for (size_t i = 0; i < moment->counts.entries; i++) {
        const Entry *entry = &moment->entries[i];
        if (entry->state != STATE_ENDED) {
            buffer_clear(&state);
            describe_state(entry, &state);
            buffer_format(text, "  %6" PRId64 "  %-9s %-24s %10" PRId64 "  %s\n", entry->pid,
                          entry->kind, buffer_text(&state), entry->since,
                          entry->position != NULL ? entry->position : "-");
        }
    }
    buffer_free(&state);
}

void describe_event(const json_t *event, Buffer *text) {
    json_t *members = json_deep_copy(event);
    json_object_del(members, "stats");
    const char *separator = "";
    for (void *at = json_object_iter(members); at != NULL;
         at = json_object_iter_next(members, at)) {
        char *dump = json_dumps(json_object_iter_value(at), JSON_COMPACT | JSON_ENCODE_ANY);
        const char *value = dump != NULL ? dump : "?";
        int length = (int)strnlen(value, SHOWN_BYTES);
        while (((unsigned char)value[length] & 0xC0) == 0x80) {
            length--;
        }
        buffer_format(text, "%s%s=%.*s%s", separator, json_object_iter_key(at), length, value,
                      value[length] != '\0' ? "..." : "");
        separator = " ";
        free(dump);
    }
    json_decref(members);
}
