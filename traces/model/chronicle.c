#include "traces/model/chronicle.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "traces/read/spool.h"

enum {
    LEAST_EVENTS_BETWEEN_CHECKPOINTS = 4096
};

typedef struct {
    int64_t offset;
    size_t length;
    int64_t time;
    int64_t ce;
} Row;

typedef struct {
    int64_t events;
    int64_t offset;
} Checkpoint;

struct Chronicle {
    FILE *lines;
    FILE *rows;
    FILE *moments;
    Checkpoint *checkpoints;
    size_t checkpoint_count;
    int64_t length;
    Moment *moment;
    int64_t applied; /* How many events `moment` has seen. */
    json_t *event;
    Buffer scratch;
};

static void add_checkpoint(Chronicle *chronicle) {
    const size_t index = chronicle->checkpoint_count++;
    chronicle->checkpoints = must_resize(chronicle->checkpoints, index + 1, sizeof(Checkpoint));
    chronicle->checkpoints[index] = (Checkpoint){chronicle->length, ftello(chronicle->moments)};
    spool_insist(moment_save(chronicle->moment, chronicle->moments));
}

Chronicle *chronicle_create(int64_t ces) {
    Chronicle *chronicle = must_allocate(1, sizeof *chronicle);
    chronicle->lines = spool_open();
    chronicle->rows = spool_open();
    chronicle->moments = spool_open();
    chronicle->moment = moment_create(ces);
    add_checkpoint(chronicle);
    return chronicle;
}

void chronicle_free(Chronicle *chronicle) {
    fclose(chronicle->lines);
    fclose(chronicle->rows);
    fclose(chronicle->moments);
    free(chronicle->checkpoints);
    moment_free(chronicle->moment);
    json_decref(chronicle->event);
    buffer_free(&chronicle->scratch);
    free(chronicle);
}

void chronicle_add(Chronicle *chronicle, const TraceLine *event) {
    char *line = json_dumps(event->object, JSON_COMPACT);
    spool_insist(line != NULL);
    const size_t length = strlen(line);
    const Row row = {spool_append(chronicle->lines, line, length), length, event->time, event->ce};
    spool_append(chronicle->rows, &row, sizeof row);
    free(line);
    moment_apply(chronicle->moment, event);
    chronicle->applied = ++chronicle->length;

    /* Big moments are saved more rarely, so that they never outweigh the events. */
    const Checkpoint *latest = &chronicle->checkpoints[chronicle->checkpoint_count - 1];
    const size_t gap = (size_t)(chronicle->length - latest->events);
    if (gap >= LEAST_EVENTS_BETWEEN_CHECKPOINTS && gap >= moment_size(chronicle->moment)) {
        add_checkpoint(chronicle);
    }
}

int64_t chronicle_length(const Chronicle *chronicle) {
    return chronicle->length;
}

static Row read_row(Chronicle *chronicle, int64_t number) {
    Row row;
    buffer_clear(&chronicle->scratch);
    spool_read(chronicle->rows, (number - 1) * (int64_t)sizeof row, sizeof row,
               &chronicle->scratch);
    memcpy(&row, chronicle->scratch.bytes, sizeof row);
    return row;
}

TraceLine chronicle_event(Chronicle *chronicle, int64_t number) {
    const Row row = read_row(chronicle, number);
    buffer_clear(&chronicle->scratch);
    spool_read(chronicle->lines, row.offset, row.length, &chronicle->scratch);
    json_decref(chronicle->event);
    chronicle->event = json_loadb(chronicle->scratch.bytes, row.length, JSON_ALLOW_NUL, NULL);
    const char *name = json_string_value(json_object_get(chronicle->event, "ev"));
    spool_insist(name != NULL);
    return (TraceLine){.object = chronicle->event, .time = row.time, .ce = row.ce, .name = name};
}

int64_t chronicle_count_until(Chronicle *chronicle, int64_t time) {
    int64_t low = 0;
    int64_t high = chronicle->length;
    while (low < high) {
        const int64_t middle = high - (high - low) / 2;
        if (read_row(chronicle, middle).time <= time) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

const Moment *chronicle_moment(Chronicle *chronicle, int64_t count) {
    const Checkpoint *nearest = &chronicle->checkpoints[chronicle->checkpoint_count - 1];
    while (nearest->events > count) {
        nearest--;
    }
    if (chronicle->applied > count || chronicle->applied < nearest->events) {
        spool_seek(chronicle->moments, nearest->offset);
        spool_insist(moment_restore(chronicle->moment, chronicle->moments));
        chronicle->applied = nearest->events;
    }
    while (chronicle->applied < count) {
        const TraceLine event = chronicle_event(chronicle, ++chronicle->applied);
        moment_apply(chronicle->moment, &event);
    }
    return chronicle->moment;
}
