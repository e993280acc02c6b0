/* The model supplies the stays, which become slices, and the numbers of processes, which become
 * counters. This file adds the arrows, and cuts everything to the range of cycles. Events outside
 * the range still go through the model, so that the state at its start is right. */
#include "traces/export/chrome.h"

#include <inttypes.h>
#include <stdlib.h>

#include "support/memory.h"
#include "traces/export/chrome_writer.h"
#include "traces/read/members.h"

enum {
    MAX_TRACKS = 65536
};

static const double SHORTEST_CYCLE_NS = 0.001;
static const double LONGEST_CYCLE_NS = 1e9;

/* An instant from which an arrow may start. */
typedef struct {
    const char *name; /* NULL when there is none, or it lies outside the range. */
    ChromePoint at;
} Cause;

typedef struct {
    Ticks begin;           /* Of the slice of the running process. */
    int64_t determined_by; /* The last process to determine its future on this CE, */
    Cause determine;       /* and where that is drawn. */
} CeTrack;

typedef enum {
    BEFORE_RANGE,
    INSIDE_RANGE,
    AFTER_RANGE,
} Phase;

typedef struct {
    ChromeWriter writer;
    CycleRange range;
    Phase phase;
    TraceModel *model;
    CeTrack *tracks;
    PagedArray *causes; /* For each process's slot, the Cause of its next start. */
    int64_t counts_written[LIVE_STATE_COUNT];
    int64_t live_words;
    Ticks collection_end;
} Drawing;

/* Track 0 holds the counters, and the collector comes after the last CE. */
static int64_t track_of(int64_t ce) {
    return ce + 1;
}

/* What happens outside the range uses up no ticks. */
static Ticks next_tick(Drawing *drawing, int64_t cycle) {
    return drawing->phase == INSIDE_RANGE ? chrome_next_tick(&drawing->writer, cycle) : 0;
}

/* ---- Slices ---- */

static void draw_stay(Drawing *drawing, Stay stay, Ticks end, const char *until) {
    const TracedProcess *process = trace_model_process(drawing->model, stay.pid);
    json_t *name = json_sprintf("%s%s%s", process->origin, process->origin[0] != '\0' ? " " : "",
                                text_or(process->kind, "process"));
    json_t *args = json_pack("{sI sI sI ss}", "process", (json_int_t)stay.pid, "start_cycle",
                             (json_int_t)stay.during.from, "end_cycle", (json_int_t)stay.during.to,
                             "until", until);
    if (process->parent != EVENT_ABSENT) {
        set_count(args, "parent", process->parent);
    }
    const ChromePoint begin = {track_of(stay.ce), drawing->tracks[stay.ce].begin};
    chrome_slice(&drawing->writer, name, begin, end, args);
    json_decref(args);
    json_decref(name);
}

/* For an event that changes the state of a process. It takes a tick even if it ends no stay. */
static void draw_ended_stays(Drawing *drawing, const TraceLine *event, const EndedStays *ended) {
    const Ticks now = next_tick(drawing, event->time);
    for (size_t i = 0; i < ended->count && drawing->phase == INSIDE_RANGE; i++) {
        const char *label = text_or(event->label, "unknown");
        json_t *until = event->kind == EVENT_SUSPEND
                            ? json_sprintf("suspend: %s%s%s", label,
                                           event->at[0] != '\0' ? " at " : "", event->at)
                            : json_string(label);
        draw_stay(drawing, ended->stays[i], now, json_string_value(until));
        json_decref(until);
    }
}

/* The event comes at a collection's end, so one after the range may still reach into it. */
static void draw_collection(Drawing *drawing, const TraceLine *event) {
    const CycleRange range = drawing->range;
    const int64_t first = event->amount == EVENT_ABSENT ? event->time : event->time - event->amount;
    drawing->live_words = event->other;
    if (drawing->phase == BEFORE_RANGE || first > range.to) {
        return;
    }
    ChromeWriter *writer = &drawing->writer;
    const Ticks begin =
        chrome_tick_after(writer, first > range.from ? first : range.from, drawing->collection_end);
    drawing->collection_end =
        chrome_tick_after(writer, event->time < range.to ? event->time : range.to, begin);
    json_t *name = json_string("collection");
    chrome_slice(writer, name, (ChromePoint){track_of(drawing->model->ces), begin},
                 drawing->collection_end, event->object);
    json_decref(name);
    if (drawing->phase == INSIDE_RANGE && drawing->live_words != EVENT_ABSENT) {
        chrome_next_tick(writer, event->time);
        chrome_counter(writer, "live words", drawing->live_words);
    }
}

/* ---- Instants and arrows ---- */

static Cause draw_instant(Drawing *drawing, const TraceLine *event) {
    if (drawing->phase != INSIDE_RANGE) {
        return (Cause){0};
    }
    const Cause instant = {event_types[event->kind].name,
                           {track_of(event->ce), next_tick(drawing, event->time)}};
    chrome_instant(&drawing->writer, instant.name, instant.at, event->object);
    return instant;
}

static Cause *cause_of(const Drawing *drawing, int64_t pid) {
    return paged_change(drawing->causes, slot_of_pid(pid));
}

static void begin_stay(Drawing *drawing, const TraceLine *event) {
    const ChromePoint begin = {track_of(event->ce), next_tick(drawing, event->time)};
    drawing->tracks[event->ce].begin = begin.time;
    Cause *cause = cause_of(drawing, event->pid);
    if (cause->name != NULL && drawing->phase == INSIDE_RANGE) {
        chrome_arrow(&drawing->writer, cause->name, cause->at, begin);
    }
    *cause = (Cause){0};
}

static void draw_event(Drawing *drawing, const TraceLine *event) {
    const EndedStays ended = trace_model_apply(drawing->model, event);
    CeTrack *track = &drawing->tracks[event->ce];
    switch (event->kind) {
    case EVENT_SPAWN:
        *cause_of(drawing, event->pid) = draw_instant(drawing, event);
        break;
    case EVENT_START:
        draw_ended_stays(drawing, event, &ended);
        begin_stay(drawing, event);
        break;
    case EVENT_SUSPEND:
    case EVENT_TERMINATE:
        draw_ended_stays(drawing, event, &ended);
        break;
    case EVENT_RESUME:
        /* The arrow to a process that waited for a future starts where that was determined. */
        draw_ended_stays(drawing, event, &ended);
        *cause_of(drawing, event->pid) =
            event->other != EVENT_ABSENT && event->other == track->determined_by
                ? track->determine
                : draw_instant(drawing, event);
        break;
    case EVENT_DETERMINE:
        track->determined_by = event->pid;
        track->determine = draw_instant(drawing, event);
        break;
    case EVENT_GC:
        draw_collection(drawing, event);
        break;
    case EVENT_STEAL:
    case EVENT_KILL:
    case EVENT_MIGRATE:
    case EVENT_OUTPUT:
    case EVENT_REDIRECT:
    case EVENT_MEASURE:
        draw_instant(drawing, event);
        break;
    default:
        break;
    }
}

/* ---- The range ---- */

static void write_changed_counts(Drawing *drawing) {
    for (size_t state = 0; state < LIVE_STATE_COUNT; state++) {
        const int64_t count = drawing->model->counts[state];
        if (count != drawing->counts_written[state]) {
            drawing->counts_written[state] = count;
            chrome_counter(&drawing->writer, live_state_names[state], count);
        }
    }
}

static void enter_range(Drawing *drawing) {
    drawing->phase = INSIDE_RANGE;
    const Ticks now = next_tick(drawing, drawing->range.from);
    for (int64_t ce = 0; ce < drawing->model->ces; ce++) {
        drawing->tracks[ce].begin = now;
    }
    write_changed_counts(drawing);
    if (drawing->live_words != EVENT_ABSENT) {
        chrome_counter(&drawing->writer, "live words", drawing->live_words);
    }
}

static void leave_range(Drawing *drawing, int64_t cycle, const char *until) {
    const Ticks now = next_tick(drawing, cycle);
    drawing->phase = AFTER_RANGE;
    for (int64_t ce = 0; ce < drawing->model->ces; ce++) {
        const TracedProcess *running = trace_model_running(drawing->model, ce);
        if (running != NULL) {
            draw_stay(drawing, stay_until(running, cycle), now, until);
        }
    }
}

static void take_event(Drawing *drawing, const TraceLine *event) {
    if (drawing->phase == BEFORE_RANGE && event->time >= drawing->range.from) {
        enter_range(drawing);
    }
    if (drawing->phase == INSIDE_RANGE && event->time > drawing->range.to) {
        leave_range(drawing, drawing->range.to, "the end of the window");
    }
    draw_event(drawing, event);
    if (drawing->phase == INSIDE_RANGE) {
        write_changed_counts(drawing);
    }
}

/* ---- The whole trace ---- */

static Drawing begin_drawing(const TraceHeader *header, double cycle_ns, CycleRange range,
                             FILE *out) {
    json_t *title = json_sprintf("%s on %s%s", header->program_name,
                                 member_text(header->machine, "name", "an unnamed machine"),
                                 header->wall_clock ? " (native: the host's time)" : "");
    const Drawing drawing = {
        .writer = chrome_begin(out, cycle_ns, title),
        .range = range,
        .model = trace_model_create(header->ces),
        .tracks = must_allocate((size_t)header->ces, sizeof(CeTrack)),
        .causes = paged_create(sizeof(Cause)),
        .counts_written = {-1, -1, -1},
        .live_words = EVENT_ABSENT,
        .collection_end = -1,
    };
    json_decref(title);
    for (int64_t ce = 0; ce < header->ces; ce++) {
        char name[sizeof "CE -9223372036854775808"];
        snprintf(name, sizeof name, "CE %" PRId64, ce);
        chrome_track(&drawing.writer, track_of(ce), name);
        drawing.tracks[ce].determined_by = EVENT_ABSENT;
    }
    chrome_track(&drawing.writer, track_of(header->ces), "Collector");
    return drawing;
}

ChromeOutcome chrome_export(TraceReader *reader, const char *path, CycleRange range, FILE *out,
                            Problem *problem) {
    const TraceHeader *header = trace_reader_header(reader);
    const double cycle_ns = trace_number(json_object_get(header->machine, "cycle_ns"));
    const bool plausible = cycle_ns >= SHORTEST_CYCLE_NS && cycle_ns <= LONGEST_CYCLE_NS;
    if (!plausible || header->ces > MAX_TRACKS) {
        problem_set(problem, STATUS_USAGE,
                    "%s:1: the \"machine\" needs a \"cycle_ns\" from %g to %g, and at most %d "
                    "\"processors\"",
                    path, SHORTEST_CYCLE_NS, LONGEST_CYCLE_NS, MAX_TRACKS);
        return (ChromeOutcome){.ending = TRACE_CORRUPT};
    }
    Drawing drawing = begin_drawing(header, cycle_ns, range, out);
    ChromeOutcome outcome = {.ending = TRACE_EVENT};
    while (outcome.ending == TRACE_EVENT && !ferror(out)) {
        TraceLine event;
        outcome.ending = trace_reader_next(reader, &event, problem);
        if (outcome.ending == TRACE_EVENT || outcome.ending == TRACE_END) {
            outcome.last_cycle = event.time;
            take_event(&drawing, &event);
        }
    }
    if (outcome.ending == TRACE_END || outcome.ending == TRACE_TRUNCATED) {
        if (drawing.phase == INSIDE_RANGE) {
            leave_range(&drawing, outcome.last_cycle, "the end of the trace");
        }
        chrome_end(&drawing.writer);
    }
    trace_model_free(drawing.model);
    paged_free(drawing.causes);
    free(drawing.tracks);
    return outcome;
}
