/* The live processes are copied out of the model and sorted twice: into queues, and then by pid. */
#include "traces/model/describe.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

enum {
    MAX_VALUE_BYTES = 120
};

static int compare(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

static int by_pid(const void *left, const void *right) {
    return compare(((const TracedProcess *)left)->pid, ((const TracedProcess *)right)->pid);
}

/* New and preempted processes are shown in one queue each, and the others in one for each CE. */
static bool has_queue_per_ce(const TracedProcess *process) {
    return process->cause == READY_RESUMED || process->cause == READY_MIGRATED;
}

static int compare_queues(const TracedProcess *a, const TracedProcess *b) {
    return a->cause == b->cause && has_queue_per_ce(a) ? compare(a->ce, b->ce)
                                                       : compare(a->cause, b->cause);
}

static int by_queue_and_age(const void *left, const void *right) {
    const TracedProcess *a = left;
    const TracedProcess *b = right;
    return compare_queues(a, b) != 0 ? compare_queues(a, b) : compare(a->order, b->order);
}

static void describe_queues(TracedProcess *live, size_t count, Buffer *text) {
    static const char *const titles[] = {"new", "preempted", "resumed on CE", "sent to CE"};
    qsort(live, count, sizeof *live, by_queue_and_age);
    buffer_append_text(text, "Queues, oldest first");
    const TracedProcess *previous = NULL;
    for (const TracedProcess *process = live; process < live + count; process++) {
        if (process->state != TRACED_READY) {
            continue;
        }
        if (previous == NULL || compare_queues(previous, process) != 0) {
            buffer_format(text, has_queue_per_ce(process) ? "\n  %s %" PRId64 ":" : "\n  %s:",
                          titles[process->cause], process->ce);
        }
        buffer_format(text, " %" PRId64, process->pid);
        previous = process;
    }
    buffer_append_text(text, previous == NULL ? "\n  all empty\n" : "\n");
}

static void describe_process(const TracedProcess *process, Buffer *text) {
    const char *reason = text_or(process->reason, "?");
    const bool numbered = strcmp(reason, "future") == 0 || strcmp(reason, "closure") == 0 ||
                          strcmp(reason, "join") == 0;
    Buffer state = {0};
    if (process->state == TRACED_RUNNING) {
        buffer_format(&state, "runs on CE %" PRId64, process->ce);
    } else if (process->state == TRACED_READY) {
        buffer_append_text(&state, "ready");
    } else if (numbered && process->awaited != EVENT_ABSENT) {
        buffer_format(&state, "waits for %s %" PRId64, reason, process->awaited);
    } else {
        buffer_format(&state, "waits (%s)", reason);
    }
    buffer_append_text(&state, process->killed ? ", killed" : "");
    buffer_format(text, "  %6" PRId64 "  %-9s %-24s %10" PRId64 "  %s\n", process->pid,
                  text_or(process->kind, "?"), buffer_text(&state), process->since,
                  text_or(process->position, "-"));
    buffer_free(&state);
}

void describe_model(const TraceModel *model, Buffer *text) {
    buffer_append_text(text, "CEs\n");
    for (int64_t ce = 0; ce < model->ces; ce++) {
        const TracedProcess *running = trace_model_running(model, ce);
        if (running != NULL) {
            buffer_format(text, "  CE %" PRId64 ": process %" PRId64 "\n", ce, running->pid);
        } else {
            buffer_format(text, "  CE %" PRId64 ": no process\n", ce);
        }
    }
    const size_t count = trace_model_live_count(model);
    TracedProcess *live = trace_model_live(model);
    describe_queues(live, count, text);
    buffer_format(text, "Live processes: %zu\n", count);
    if (count > 0) {
        buffer_format(text, "  %6s  %-9s %-24s %10s  %s\n", "pid", "kind", "state", "since",
                      "last seen at");
    }
    qsort(live, count, sizeof *live, by_pid);
    for (size_t i = 0; i < count; i++) {
        describe_process(&live[i], text);
    }
    free(live);
}

void describe_event(json_t *event, Buffer *text) {
    const char *separator = "";
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach(event, key, member) {
        if (strcmp(key, "stats") == 0) {
            continue;
        }
        char *dump = json_dumps(member, JSON_COMPACT | JSON_ENCODE_ANY);
        const char *value = dump != NULL ? dump : "?";
        const size_t room = strnlen(value, MAX_VALUE_BYTES);
        const char *cut_character = (const char *)u8_check((const uint8_t *)value, room);
        const char *end = cut_character != NULL ? cut_character : value + room;
        buffer_format(text, "%s%s=%.*s%s", separator, key, (int)(end - value), value,
                      *end != '\0' ? "..." : "");
        separator = " ";
        free(dump);
    }
}
