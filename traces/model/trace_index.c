/* Three temporary files hold the events as JSON, a fixed-size Row for each event, and checkpoints.
 * To reach an event, the model restores the last checkpoint before it and applies the rest. */
#include "traces/model/trace_index.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "traces/read/temporary_file.h"

enum {
    MIN_EVENTS_BETWEEN_CHECKPOINTS = 4096
};

typedef struct {
    int64_t events; /* How many the model had applied. */
    int64_t offset;
} Checkpoint;

typedef struct {
    int64_t offset; /* Of the event's JSON. */
    size_t length;
    int64_t time;
    Checkpoint checkpoint; /* The last one before the event. */
} Row;

struct TraceIndex {
    FILE *lines;
    FILE *rows;
    FILE *checkpoints;
    Checkpoint latest;
    int64_t length;
    TraceModel *model;
    json_t *event; /* The last one that was asked for. */
};

TraceIndex *trace_index_create(int64_t ces) {
    TraceIndex *index = must_allocate(1, sizeof *index);
    index->lines = temporary_open();
    index->rows = temporary_open();
    index->checkpoints = temporary_open();
    index->model = trace_model_create(ces);
    trace_model_save(index->model, index->checkpoints);
    temporary_append(index->rows, &(Row){0}, sizeof(Row)); /* Row 0 is before any event. */
    return index;
}

void trace_index_free(TraceIndex *index) {
    fclose(index->lines);
    fclose(index->rows);
    fclose(index->checkpoints);
    trace_model_free(index->model);
    json_decref(index->event);
    free(index);
}

void trace_index_add(TraceIndex *index, const TraceLine *event) {
    char *line = json_dumps(event->object, JSON_COMPACT);
    temporary_check(line != NULL);
    const size_t length = strlen(line);
    const Row row = {temporary_append(index->lines, line, length), length, event->time,
                     index->latest};
    temporary_append(index->rows, &row, sizeof row);
    free(line);
    trace_model_apply(index->model, event);

    /* Large checkpoints are saved more rarely, so that they never outweigh the events. */
    const size_t gap = (size_t)(++index->length - index->latest.events);
    if (gap >= MIN_EVENTS_BETWEEN_CHECKPOINTS && gap >= trace_model_live_count(index->model)) {
        index->latest =
            (Checkpoint){index->length, trace_model_save(index->model, index->checkpoints)};
    }
}

static Row read_row(const TraceIndex *index, int64_t number) {
    Row row;
    temporary_read(index->rows, number * (int64_t)sizeof row, &row, sizeof row);
    return row;
}

TraceLine trace_index_event(TraceIndex *index, int64_t number) {
    const Row row = read_row(index, number);
    char *line = must_allocate(row.length, 1);
    temporary_read(index->lines, row.offset, line, row.length);
    json_decref(index->event);
    index->event = json_loadb(line, row.length, JSON_ALLOW_NUL, NULL);
    temporary_check(index->event != NULL);
    free(line);
    return trace_line_decode(index->event);
}

int64_t trace_index_count_until(const TraceIndex *index, int64_t time) {
    int64_t low = 0;
    int64_t high = index->length;
    while (low < high) {
        const int64_t middle = high - (high - low) / 2;
        if (read_row(index, middle).time <= time) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

const TraceModel *trace_index_model(TraceIndex *index, int64_t count) {
    TraceModel *model = index->model;
    const Checkpoint checkpoint = read_row(index, count).checkpoint;
    if (model->events > count || model->events < checkpoint.events) {
        trace_model_restore(model, index->checkpoints, checkpoint.offset);
    }
    while (model->events < count) {
        const TraceLine event = trace_index_event(index, model->events + 1);
        trace_model_apply(model, &event);
    }
    return model;
}
