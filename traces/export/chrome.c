#include "traces/export/chrome.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "traces/export/chrome_writer.h"

enum {
    MAX_TRACKS = 65536,
    ABSENT = -1,
};

static const double SHORTEST_CYCLE_NS = 0.001;
static const double LONGEST_CYCLE_NS = 1e9;

typedef enum {
    STATE_RUNNING,
    STATE_READY,
    STATE_WAITING,
    STATE_COUNT,
} State;

static const char *const state_names[STATE_COUNT] = {"running", "ready", "waiting"};

/* An instant that an arrow may leave from. */
typedef struct {
    const char *name; /* NULL when there is none, or it lies outside the window. */
    ChromePoint at;
} Cause;

typedef struct {
    int64_t pid; /* First, so that a pointer to a pid can be the key of a search. */
    int64_t parent;
    json_t *name;
    State state;
    int64_t ce;  /* While it runs. */
    Cause cause; /* Of its next start. */
} TracedProcess;

typedef struct {
    TracedProcess *running;
    int64_t started; /* The cycle, even if it is before the window. */
    Ticks begin;
    int64_t determined_by; /* The last process to determine its future here. */
    Cause determine;
} Lane;

typedef enum {
    BEFORE_WINDOW,
    INSIDE_WINDOW,
    AFTER_WINDOW,
} Phase;

typedef struct {
    ChromeWriter writer;
    ChromeWindow window;
    Phase phase;
    int64_t ces;
    Lane *lanes;
    void *processes; /* A tsearch tree. */
    int64_t counts[STATE_COUNT];
    int64_t counts_written[STATE_COUNT];
    int64_t live_words;
    Ticks collection_end;
} Drawing;

/* Track 0 holds the counters, and the collector comes after the last CE. */
static int64_t track_of(int64_t ce) {
    return ce + 1;
}

static const char *text_member(const json_t *object, const char *key, const char *otherwise) {
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : otherwise;
}

/* What happens outside the window takes up no ticks. */
static Ticks moment(Drawing *drawing, int64_t cycle) {
    return drawing->phase == INSIDE_WINDOW ? chrome_moment(&drawing->writer, cycle) : 0;
}

/* ---- Processes ---- */

static int compare_pids(const void *left, const void *right) {
    const int64_t first = *(const int64_t *)left;
    const int64_t second = *(const int64_t *)right;
    return (first > second) - (first < second);
}

static void free_process(void *process) {
    json_decref(((TracedProcess *)process)->name);
    free(process);
}

/* The first event that mentions a process describes it. In a real trace that is its spawn. */
static TracedProcess *process_of(Drawing *drawing, const TraceLine *event) {
    const int64_t pid = trace_count(event->object, "pid");
    TracedProcess *const *found =
        (TracedProcess *const *)tfind(&pid, &drawing->processes, compare_pids);
    if (found != NULL) {
        return *found;
    }
    const char *kind = text_member(event->object, "kind", "process");
    const char *position = text_member(event->object, "at", NULL);
    TracedProcess *process = must_allocate(1, sizeof *process);
    *process = (TracedProcess){
        .pid = pid,
        .parent = trace_count(event->object, "parent"),
        .name = position != NULL ? json_sprintf("%s %s", position, kind) : json_string(kind),
        .state = STATE_READY,
    };
    drawing->counts[STATE_READY]++;
    tsearch(process, &drawing->processes, compare_pids);
    return process;
}

static void write_stretch(Drawing *drawing, const TracedProcess *process, int64_t cycle, Ticks end,
                          const char *why) {
    const Lane *lane = &drawing->lanes[process->ce];
    json_t *args =
        json_pack("{sI sI sI ss}", "process", (json_int_t)process->pid, "start_cycle",
                  (json_int_t)lane->started, "end_cycle", (json_int_t)cycle, "until", why);
    if (process->parent != ABSENT) {
        json_object_set_new(args, "parent", json_integer(process->parent));
    }
    chrome_slice(&drawing->writer, process->name, (ChromePoint){track_of(process->ce), lane->begin},
                 end, args);
    json_decref(args);
}

/* Ends the process's slice, if it has one. */
static void change_state(Drawing *drawing, TracedProcess *process, State state, int64_t cycle,
                         const char *why) {
    const Ticks now = moment(drawing, cycle);
    if (process->state == STATE_RUNNING) {
        if (drawing->phase == INSIDE_WINDOW) {
            write_stretch(drawing, process, cycle, now, why);
        }
        drawing->lanes[process->ce].running = NULL;
    }
    drawing->counts[process->state]--;
    drawing->counts[state]++;
    process->state = state;
}

/* ---- Events ---- */

static Cause mark(Drawing *drawing, const TraceLine *event, const char *name) {
    if (drawing->phase != INSIDE_WINDOW) {
        return (Cause){0};
    }
    const ChromePoint at = {track_of(event->ce), chrome_moment(&drawing->writer, event->time)};
    chrome_instant(&drawing->writer, name, at, event->object);
    return (Cause){name, at};
}

static void on_instant(Drawing *drawing, const TraceLine *event) {
    mark(drawing, event, event->name);
}

static void on_spawn(Drawing *drawing, const TraceLine *event) {
    process_of(drawing, event)->cause = mark(drawing, event, "spawn");
}

static void on_determine(Drawing *drawing, const TraceLine *event) {
    Lane *lane = &drawing->lanes[event->ce];
    lane->determined_by = trace_count(event->object, "pid");
    lane->determine = mark(drawing, event, "determine");
}

static void on_resume(Drawing *drawing, const TraceLine *event) {
    const Lane *lane = &drawing->lanes[event->ce];
    const int64_t by = trace_count(event->object, "by");
    TracedProcess *process = process_of(drawing, event);
    change_state(drawing, process, STATE_READY, event->time, "unknown");
    const bool determined = by != ABSENT && by == lane->determined_by;
    process->cause = determined ? lane->determine : mark(drawing, event, "resume");
}

static void on_start(Drawing *drawing, const TraceLine *event) {
    Lane *lane = &drawing->lanes[event->ce];
    if (lane->running != NULL) {
        change_state(drawing, lane->running, STATE_WAITING, event->time, "unknown");
    }
    TracedProcess *process = process_of(drawing, event);
    change_state(drawing, process, STATE_RUNNING, event->time, "unknown");
    process->ce = event->ce;
    lane->running = process;
    lane->started = event->time;
    lane->begin = moment(drawing, event->time);
    if (process->cause.name != NULL && drawing->phase == INSIDE_WINDOW) {
        chrome_arrow(&drawing->writer, process->cause.name, process->cause.at,
                     (ChromePoint){track_of(event->ce), lane->begin});
    }
    process->cause = (Cause){0};
}

static void on_suspend(Drawing *drawing, const TraceLine *event) {
    const char *position = text_member(event->object, "at", "");
    json_t *why = json_sprintf("suspend: %s%s%s", text_member(event->object, "on", "unknown"),
                               position[0] != '\0' ? " at " : "", position);
    change_state(drawing, process_of(drawing, event), STATE_WAITING, event->time,
                 json_string_value(why));
    json_decref(why);
}

static void on_terminate(Drawing *drawing, const TraceLine *event) {
    TracedProcess *process = process_of(drawing, event);
    change_state(drawing, process, STATE_WAITING, event->time,
                 text_member(event->object, "how", "unknown"));
    drawing->counts[STATE_WAITING]--;
    tdelete(process, &drawing->processes, compare_pids);
    free_process(process);
}

/* The event comes at a collection's end, so one after the window may still reach into it. */
static void on_collection(Drawing *drawing, const TraceLine *event) {
    const ChromeWindow window = drawing->window;
    const int64_t length = trace_count(event->object, "cycles");
    const int64_t first = length == ABSENT ? event->time : event->time - length;
    drawing->live_words = trace_count(event->object, "live_words");
    if (drawing->phase == BEFORE_WINDOW || first > window.to) {
        return;
    }
    ChromeWriter *writer = &drawing->writer;
    const Ticks begin = chrome_moment_after(writer, first > window.from ? first : window.from,
                                            drawing->collection_end);
    drawing->collection_end =
        chrome_moment_after(writer, event->time < window.to ? event->time : window.to, begin);
    json_t *name = json_string("collection");
    chrome_slice(writer, name, (ChromePoint){track_of(drawing->ces), begin},
                 drawing->collection_end, event->object);
    json_decref(name);
    if (drawing->phase == INSIDE_WINDOW && drawing->live_words != ABSENT) {
        chrome_moment(writer, event->time);
        chrome_counter(writer, "live words", drawing->live_words);
    }
}

static const struct {
    const char *name;
    void (*draw)(Drawing *drawing, const TraceLine *event);
} handlers[] = {
    {"spawn", on_spawn},     {"start", on_start},         {"suspend", on_suspend},
    {"resume", on_resume},   {"determine", on_determine}, {"terminate", on_terminate},
    {"gc", on_collection},   {"steal", on_instant},       {"kill", on_instant},
    {"migrate", on_instant}, {"output", on_instant},      {"redirect", on_instant},
    {"measure", on_instant},
};

/* ---- The window ---- */

static void write_counts(Drawing *drawing) {
    for (size_t state = 0; state < STATE_COUNT; state++) {
        if (drawing->counts[state] != drawing->counts_written[state]) {
            drawing->counts_written[state] = drawing->counts[state];
            chrome_counter(&drawing->writer, state_names[state], drawing->counts[state]);
        }
    }
}

static void enter_window(Drawing *drawing) {
    drawing->phase = INSIDE_WINDOW;
    const Ticks now = chrome_moment(&drawing->writer, drawing->window.from);
    for (int64_t ce = 0; ce < drawing->ces; ce++) {
        drawing->lanes[ce].begin = now;
    }
    for (size_t state = 0; state < STATE_COUNT; state++) {
        drawing->counts_written[state] = ABSENT;
    }
    write_counts(drawing);
    if (drawing->live_words != ABSENT) {
        chrome_counter(&drawing->writer, "live words", drawing->live_words);
    }
}

static void leave_window(Drawing *drawing, int64_t cycle, const char *why) {
    drawing->phase = AFTER_WINDOW;
    const Ticks now = chrome_moment(&drawing->writer, cycle);
    for (int64_t ce = 0; ce < drawing->ces; ce++) {
        if (drawing->lanes[ce].running != NULL) {
            write_stretch(drawing, drawing->lanes[ce].running, cycle, now, why);
        }
    }
}

static void take_event(Drawing *drawing, const TraceLine *event) {
    if (drawing->phase == BEFORE_WINDOW && event->time >= drawing->window.from) {
        enter_window(drawing);
    }
    if (drawing->phase == INSIDE_WINDOW && event->time > drawing->window.to) {
        leave_window(drawing, drawing->window.to, "the end of the window");
    }
    for (size_t i = 0; i < COUNT_OF(handlers); i++) {
        if (strcmp(event->name, handlers[i].name) == 0) {
            handlers[i].draw(drawing, event);
            break;
        }
    }
    if (drawing->phase == INSIDE_WINDOW) {
        write_counts(drawing);
    }
}

/* ---- The whole trace ---- */

/* 0 when it is missing or makes no sense. */
static double cycle_length(const TraceHeader *header) {
    const json_t *member = json_object_get(header->machine, "cycle_ns");
    double length = json_number_value(member);
    if (json_is_string(member)) {
        char *end = NULL;
        const double parsed = strtod(json_string_value(member), &end);
        length = *end == '\0' ? parsed : 0;
    }
    return length >= SHORTEST_CYCLE_NS && length <= LONGEST_CYCLE_NS ? length : 0;
}

static Drawing begin_drawing(const TraceHeader *header, ChromeWindow window, FILE *out) {
    json_t *title = json_sprintf("%s on %s%s", header->program_name,
                                 text_member(header->machine, "name", "an unnamed machine"),
                                 header->wall_clock ? " (native: the host's time)" : "");
    const Drawing drawing = {
        .writer = chrome_begin(out, cycle_length(header), title),
        .window = window,
        .ces = header->ces,
        .lanes = must_allocate((size_t)header->ces, sizeof(Lane)),
        .live_words = ABSENT,
        .collection_end = ABSENT,
    };
    json_decref(title);
    for (int64_t ce = 0; ce < drawing.ces; ce++) {
        char name[sizeof "CE -9223372036854775808"];
        snprintf(name, sizeof name, "CE %" PRId64, ce);
        chrome_track(&drawing.writer, track_of(ce), name);
        drawing.lanes[ce].determined_by = ABSENT;
    }
    chrome_track(&drawing.writer, track_of(drawing.ces), "Collector");
    return drawing;
}

ChromeOutcome chrome_export(TraceReader *reader, const char *path, ChromeWindow window, FILE *out,
                            Problem *problem) {
    const TraceHeader *header = trace_reader_header(reader);
    if (cycle_length(header) == 0 || header->ces > MAX_TRACKS) {
        problem_set(problem, STATUS_USAGE,
                    "%s:1: the \"machine\" needs a \"cycle_ns\" from %g to %g, and at most %d "
                    "\"processors\"",
                    path, SHORTEST_CYCLE_NS, LONGEST_CYCLE_NS, MAX_TRACKS);
        return (ChromeOutcome){.ending = TRACE_CORRUPT};
    }
    Drawing drawing = begin_drawing(header, window, out);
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
        if (drawing.phase == INSIDE_WINDOW) {
            leave_window(&drawing, outcome.last_cycle, "the end of the trace");
        }
        chrome_end(&drawing.writer);
    }
    tdestroy(drawing.processes, free_process);
    free(drawing.lanes);
    return outcome;
}
