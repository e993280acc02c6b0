/* One pass feeds the events to the task graph. The figures then come from the graph, and from the
 * statistics in the "end" event. */
#include "traces/analyse/analysis.h"

#include <inttypes.h>

#include "support/json_file.h"
#include "support/memory.h"
#include "traces/analyse/analysis_tables.h"
#include "traces/analyse/verdict.h"
#include "traces/read/members.h"

/* No event reports the last work of a process that is still running at the end. It is the CE's
 * total in the statistics, less what the events have reported. */
static void add_unreported_work(TaskGraph *graph, int64_t ces, int64_t end, const json_t *stats) {
    for (int64_t ce = 0; ce < ces; ce++) {
        const json_t *spent = json_array_get(json_object_get(stats, "per_ce"), (size_t)ce);
        int64_t total = trace_count(spent, "work");
        add_cycles(&total, trace_count(spent, "memory"));
        const TraceLine event = {.kind = EVENT_KIND_COUNT,
                                 .time = end,
                                 .ce = ce,
                                 .pid = EVENT_ABSENT,
                                 .at = "",
                                 .work = total > 0 ? total - graph->ces[ce].work : 0};
        task_graph_add(graph, &event);
    }
}

static json_t *where_cycles_went(const json_t *stats) {
    static const char *const activities[] = {"work", "memory", "overhead", "spin", "gc", "idle"};
    const json_t *per_ce = json_object_get(stats, "per_ce");
    json_t *totals = json_object();
    for (size_t i = 0; i < COUNT_OF(activities); i++) {
        int64_t total = 0;
        for (size_t ce = 0; ce < json_array_size(per_ce); ce++) {
            const int64_t cycles = trace_count(json_array_get(per_ce, ce), activities[i]);
            add_cycles(&total, cycles > 0 ? cycles : 0);
        }
        set_count(totals, activities[i], total);
    }
    return totals;
}

static json_t *work_and_span(int64_t cycles, int64_t work, int64_t span) {
    return json_pack("{sI sI sI sf}", "cycles", (json_int_t)cycles, "work_cycles", (json_int_t)work,
                     "span_cycles", (json_int_t)span, "parallelism",
                     span > 0 ? (double)work / (double)span : 0.0);
}

static json_t *notes(const TraceHeader *header, const TaskGraph *graph) {
    json_t *list = json_array();
    if (header->wall_clock) {
        json_array_append_new(
            list, json_string("This is a native run: its cycles are the host's time, which varies, "
                              "and work includes overhead and spinning."));
    }
    if (member_is(json_object_get(header->machine, "scheduler"), "policy", "lazy")) {
        json_array_append_new(
            list, json_string("Under lazy task creation only tasks that were split off leave "
                              "events, so span and grain are those of the run as it was scheduled. "
                              "For the program's own, record with --set scheduler.policy=fifo."));
    }
    if (graph->senseless_events > 0) {
        json_array_append_new(list, json_sprintf("Events passed over because the process that they "
                                                 "name cannot exist: %" PRId64 ".",
                                                 graph->senseless_events));
    }
    return list;
}

json_t *analyse_graph(const TraceHeader *header, TaskGraph *graph, const json_t *end,
                      int64_t end_time, WordMap *critical_events) {
    const json_t *stats = json_object_get(end, "stats");
    if (end != NULL) {
        add_unreported_work(graph, header->ces, end_time, stats);
    }
    task_graph_end_phase(graph);
    const bool finished = end != NULL && json_object_get(end, "message") == NULL;
    const Chain span = finished ? graph->longest : graph->longest_of_all;
    graph->critical_step = span.last_step;
    json_t *analysis = json_pack("{ss sO? sI sb}", "program", header->program_name, "machine",
                                 json_object_get(header->machine, "name"), "ces",
                                 (json_int_t)header->ces, "native", header->wall_clock);
    json_object_update_new(analysis, work_and_span(graph->time, graph->work, span.cycles));
    if (graph->measured_clock > 0) {
        json_object_set_new(
            analysis, "measured",
            work_and_span(graph->measured_clock, graph->measured_work, span.measured));
    }
    if (stats != NULL) {
        json_object_set_new(analysis, "spent", where_cycles_went(stats));
        json_object_set(analysis, "memory", json_object_get(stats, "memory"));
    }
    const TableMaker maker = {graph, header, analysis};
    add_critical_path(&maker, span, critical_events);
    add_processes(&maker, finished);
    add_balance(&maker, member_number(json_object_get(stats, "lock_waits"), "flag") > 0);
    add_contention(&maker, json_object_get(stats, "lock_waits"));
    json_t *remarks = notes(header, graph);
    if (end != NULL && !finished) {
        json_array_append_new(remarks, json_string("The run stopped before the program's end."));
    }
    json_object_set_new(analysis, "notes", remarks);
    add_verdict(analysis);
    return analysis;
}

static json_t *analyse_events(TraceReader *reader, TaskGraph *graph, Problem *problem) {
    const TraceHeader *header = trace_reader_header(reader);
    TraceLine event;
    TraceStep step = trace_reader_next_fast(reader, &event, problem);
    for (; step == TRACE_EVENT; step = trace_reader_next_fast(reader, &event, problem)) {
        if (event.kind != EVENT_KIND_COUNT) {
            task_graph_add(graph, &event);
        }
    }
    if (step == TRACE_CORRUPT) {
        return NULL;
    }
    const json_t *end = step == TRACE_END ? event.object : NULL;
    json_t *analysis = analyse_graph(header, graph, end, end != NULL ? event.time : 0, NULL);
    if (end == NULL) {
        json_object_set_new(analysis, "warning", json_file_string(problem->text));
    }
    return analysis;
}

json_t *analyse_trace(const char *path, Problem *problem) {
    TraceReader *reader = trace_reader_open(path, problem);
    if (reader == NULL) {
        return NULL;
    }
    json_t *analysis = NULL;
    const int64_t ces = trace_reader_header(reader)->ces;
    if (ces > UINT16_MAX) {
        problem_set(problem, STATUS_USAGE, "%s:1: no machine has so many \"processors\"", path);
    } else {
        TaskGraph graph;
        task_graph_init(&graph, ces);
        analysis = analyse_events(reader, &graph, problem);
        task_graph_free(&graph);
    }
    trace_reader_close(reader);
    return analysis;
}
