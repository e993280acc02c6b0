/* What many events have in common is kept once, as a "type". An event is then five small numbers.
 */
#include "plots/viewer/event_table.h"

#include <inttypes.h>
#include <stdlib.h>

#include "plots/viewer/columns.h"
#include "support/json_file.h"
#include "support/memory.h"

enum {
    MAX_EVENTS = 1200000
};

typedef struct {
    int64_t time;
    int64_t pid;
    int64_t detail; /* For a `start`, the stay's length. Else `other`, or EVENT_ABSENT. */
    uint32_t type;
    uint16_t ce;
} Row;

/* How an event changed the numbers of processes. */
typedef struct {
    int64_t running;
    int64_t ready;
} Change;

EventTable event_table_create(int64_t ces, CycleRange range) {
    return (EventTable){.model = trace_model_create(ces),
                        .range = range,
                        .open_stays = must_allocate((size_t)ces, sizeof(size_t)),
                        .types = json_array(),
                        .type_numbers = json_object()};
}

void event_table_free(EventTable *table) {
    trace_model_free(table->model);
    buffer_free(&table->rows);
    buffer_free(&table->key);
    free(table->open_stays);
    json_decref(table->types);
    json_decref(table->type_numbers);
}

static Row *rows_of(const EventTable *table) {
    return (Row *)(void *)table->rows.bytes;
}

static size_t row_count(const EventTable *table) {
    return table->rows.length / sizeof(Row);
}

static uint32_t type_of(EventTable *table, const TraceLine *event, Change change) {
    Buffer *key = &table->key;
    buffer_clear(key);
    buffer_format(key, "%d %" PRId64 " %" PRId64 " %s\n%s", event->kind, change.running,
                  change.ready, event->label, event->at);
    const json_t *known = json_object_get(table->type_numbers, key->bytes);
    if (known != NULL) {
        return (uint32_t)json_integer_value(known);
    }
    const uint32_t number = (uint32_t)json_array_size(table->types);
    const EventType *type = &event_types[event->kind];
    json_object_set_new_nocheck(table->type_numbers, key->bytes, json_integer(number));
    json_array_append_new(
        table->types, json_pack("{ss so so ss? sI sI}", "name", type->name, "label",
                                json_file_string(event->label), "at", json_file_string(event->at),
                                "other", type->other_key, "running", (json_int_t)change.running,
                                "ready", (json_int_t)change.ready));
    return number;
}

/* A damaged trace may hold any number, and a script's are exact only so far. */
static int64_t bounded(int64_t number) {
    return number < 0 || number > INT32_MAX ? EVENT_ABSENT : number;
}

static void add_row(EventTable *table, const TraceLine *event, Change change) {
    const bool is_start = event->kind == EVENT_START;
    const int64_t detail = event->kind == EVENT_GC ? event->amount : bounded(event->other);
    const Row row = {.time = event->time,
                     .pid = bounded(event->pid),
                     .detail = is_start ? 0 : detail,
                     .type = type_of(table, event, change),
                     .ce = (uint16_t)event->ce};
    buffer_append(&table->rows, &row, sizeof row);
    if (is_start) {
        table->open_stays[event->ce] = row_count(table);
    }
    if (row_count(table) > MAX_EVENTS) {
        table->overflowed = true;
        buffer_free(&table->rows);
    }
}

static void end_stay(EventTable *table, int64_t ce, int64_t time) {
    if (table->open_stays[ce] > 0 && !table->overflowed) {
        Row *start = &rows_of(table)[table->open_stays[ce] - 1];
        start->detail = time - start->time;
        table->open_stays[ce] = 0;
    }
}

/* The processes that are alive when the range begins seem to be made, and started, just then. */
static void begin_range(EventTable *table) {
    table->has_begun = true;
    TracedProcess *live = trace_model_live(table->model);
    for (size_t i = 0; i < trace_model_live_count(table->model); i++) {
        const TracedProcess *process = &live[i];
        TraceLine event = {.kind = EVENT_SPAWN,
                           .time = table->range.from,
                           .ce = process->ce >= 0 && process->ce < table->model->ces ? process->ce
                                                                                     : 0,
                           .pid = process->pid,
                           .other = process->parent,
                           .label = process->kind,
                           .at = process->origin};
        add_row(table, &event, (Change){.ready = process->state == TRACED_READY});
        if (process->state == TRACED_RUNNING) {
            event.kind = EVENT_START;
            event.label = event.at = "";
            add_row(table, &event, (Change){.running = 1});
        }
    }
    free(live);
}

void event_table_add(EventTable *table, const TraceLine *event) {
    if (table->overflowed || event->time > table->range.to) {
        return;
    }
    if (!table->has_begun && event->time >= table->range.from) {
        begin_range(table);
    }
    const int64_t *counts = table->model->counts;
    const Change before = {counts[TRACED_RUNNING], counts[TRACED_READY]};
    const EndedStays ended = trace_model_apply(table->model, event);
    for (size_t i = 0; i < ended.count; i++) {
        end_stay(table, ended.stays[i].ce, event->time);
    }
    if (table->has_begun && !table->overflowed) {
        add_row(
            table, event,
            (Change){counts[TRACED_RUNNING] - before.running, counts[TRACED_READY] - before.ready});
    }
}

/* Times and pids are written as differences from the row before. */
json_t *event_table_finish(EventTable *table, int64_t end) {
    if (!table->has_begun) {
        begin_range(table);
    }
    for (int64_t ce = 0; ce < table->model->ces; ce++) {
        end_stay(table, ce, end);
    }
    if (table->overflowed) {
        return NULL;
    }
    Buffer text = {0};
    Row previous = {.time = table->range.from};
    for (size_t i = 0; i < row_count(table); i++) {
        const Row row = rows_of(table)[i];
        column_append(&text, row.type);
        column_append(&text, row.time - previous.time);
        column_append(&text, row.ce);
        column_append(&text, row.pid - previous.pid);
        column_append(&text, row.detail);
        previous = row;
    }
    json_t *events = json_pack("{sO sI ss}", "types", table->types, "count",
                               (json_int_t)row_count(table), "rows", buffer_text(&text));
    buffer_free(&text);
    return events;
}
