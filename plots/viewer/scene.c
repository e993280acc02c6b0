/* One pass feeds the table of events and the task graph. If the events are too many, a second pass
 * makes the summary that the timeline chart is drawn from. */
#include "plots/viewer/scene.h"

#include <inttypes.h>
#include <math.h>

#include "plots/data/history.h"
#include "plots/viewer/columns.h"
#include "plots/viewer/event_table.h"
#include "support/json_file.h"
#include "traces/analyse/analysis.h"
#include "traces/read/members.h"

enum {
    SUMMARY_COLUMNS = 2000,
    MAX_OUTPUT_BYTES = 100000,
    MAX_CRITICAL_PIECES = 200000,
};

typedef struct {
    TaskGraph graph;
    EventTable table;
    Buffer output;
    bool output_is_cut;
    int64_t events; /* In the range. */
} Gathering;

static void note_output(Gathering *gathering, const TraceLine *event) {
    const char *text = event->text != NULL ? event->text : "(bytes that are not text)";
    if (!gathering->output_is_cut) {
        gathering->output_is_cut = gathering->output.length + strlen(text) > MAX_OUTPUT_BYTES;
        buffer_append_text(&gathering->output, gathering->output_is_cut ? "\n(and more)" : text);
    }
}

/* The pieces of the critical path as CE, start and length, the latest first. */
static json_t *critical_path(const TaskGraph *graph, CycleRange range) {
    Buffer text = {0};
    int64_t pieces = 0;
    int64_t previous = range.from;
    for (int64_t index = graph->critical_step; index > 0 && pieces < MAX_CRITICAL_PIECES;) {
        const ChainStep *step = paged_read(graph->steps, index);
        if (step->until >= range.from && step->from <= range.to) {
            column_append(&text, event_key_ce(step->event));
            column_append(&text, step->from - previous);
            column_append(&text, step->until - step->from);
            previous = step->from;
            pieces++;
        }
        index = step->previous;
    }
    json_t *path = json_pack("{sI ss}", "count", (json_int_t)pieces, "rows", buffer_text(&text));
    buffer_free(&text);
    return path;
}

/* For each column: the numbers of running and ready processes, and each CE's share of work. All
 * are in hundredths. */
static json_t *summarise(const char *path, CycleRange range, Problem *problem) {
    History history;
    json_t *summary = NULL;
    if (history_read(path, range, &history, problem)) {
        Buffer text = {0};
        for (size_t i = 0; i < SUMMARY_COLUMNS; i++) {
            const double begin = history_edge(&history, i, SUMMARY_COLUMNS);
            const double end = history_edge(&history, i + 1, SUMMARY_COLUMNS);
            for (int64_t row = -2; row < history.header.ces; row++) {
                const size_t track = row == -2   ? TRACK_STATES + TRACED_RUNNING
                                     : row == -1 ? TRACK_STATES + TRACED_READY
                                                 : work_track((size_t)row);
                column_append(&text, llround(100 * bins_mean(&history.bins, track, begin, end)));
            }
        }
        summary = json_pack("{si ss}", "count", SUMMARY_COLUMNS, "rows", buffer_text(&text));
        buffer_free(&text);
    }
    history_free(&history);
    return summary;
}

static TraceStep gather(TraceReader *reader, Gathering *gathering, TraceLine *event,
                        Problem *problem) {
    const CycleRange range = gathering->table.range;
    TraceStep step = trace_reader_next_fast(reader, event, problem);
    for (; step == TRACE_EVENT; step = trace_reader_next_fast(reader, event, problem)) {
        if (event->kind == EVENT_KIND_COUNT) {
            continue;
        }
        task_graph_add(&gathering->graph, event);
        event_table_add(&gathering->table, event);
        gathering->events += event->time >= range.from && event->time <= range.to;
        if (event->kind == EVENT_OUTPUT) {
            note_output(gathering, event);
        }
    }
    return step;
}

static json_t *describe(TraceReader *reader, const char *path, Gathering *gathering,
                        Problem *problem) {
    const TraceHeader *header = trace_reader_header(reader);
    TraceLine last;
    const TraceStep step = gather(reader, gathering, &last, problem);
    if (step == TRACE_CORRUPT) {
        return NULL;
    }
    const json_t *end = step == TRACE_END ? last.object : NULL;
    const int64_t cycles = end != NULL ? last.time : gathering->graph.time;
    CycleRange range = gathering->table.range;
    if (range.from > cycles) {
        problem_set(problem, STATUS_USAGE, "%s ends at cycle %" PRId64 ", before --from %" PRId64,
                    path, cycles, range.from);
        return NULL;
    }
    range.to = range.to < cycles ? range.to : cycles;
    json_t *scene = json_pack(
        "{sI sI sI s{sO} so? ss? ss}", "from", (json_int_t)range.from, "to", (json_int_t)range.to,
        "event_count", (json_int_t)gathering->events, "files", header->program_name,
        header->program_text, "truncation", end == NULL ? json_file_string(problem->text) : NULL,
        "failure", member_text(end, "message", NULL), "output", buffer_text(&gathering->output));
    json_object_set_new(scene, "analysis",
                        analyse_graph(header, &gathering->graph, end, cycles, NULL));
    json_object_set_new(scene, "critical", critical_path(&gathering->graph, range));
    json_t *events = event_table_finish(&gathering->table, range.to);
    json_t *summary = events == NULL ? summarise(path, range, problem) : NULL;
    if (events == NULL && summary == NULL) {
        json_decref(scene);
        return NULL;
    }
    json_object_update_new(scene, json_pack("{so? so?}", "events", events, "summary", summary));
    return scene;
}

json_t *scene_read(const char *path, CycleRange range, Problem *problem) {
    TraceReader *reader = trace_reader_open(path, problem);
    if (reader == NULL) {
        return NULL;
    }
    json_t *scene = NULL;
    const int64_t ces = trace_reader_header(reader)->ces;
    if (ces > HISTORY_MAX_CES) {
        problem_set(problem, STATUS_USAGE, "%s:1: no machine has so many \"processors\"", path);
    } else {
        Gathering gathering = {.table = event_table_create(ces, range)};
        task_graph_init(&gathering.graph, ces);
        scene = describe(reader, path, &gathering, problem);
        task_graph_free(&gathering.graph);
        event_table_free(&gathering.table);
        buffer_free(&gathering.output);
    }
    trace_reader_close(reader);
    return scene;
}
