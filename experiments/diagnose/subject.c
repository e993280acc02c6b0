/* An observed run writes no trace. Its events go straight from the recorder to a task graph. */
#include "experiments/diagnose/subject.h"

#include <string.h>

#include "experiments/diagnose/line_table.h"
#include "interp/config/machine_file.h"
#include "support/jobs.h"
#include "support/json_file.h"
#include "support/text_file.h"
#include "traces/analyse/analysis.h"
#include "traces/read/temporary_file.h"

Subject subject_of_program(RunRequest request) {
    request.engine = ENGINE_SINGLE;
    return (Subject){.request = without_effects(request)};
}

Subject subject_of_recording(Recording *recording, const Machine *machine) {
    Subject subject = {.request = recording_request(recording, machine, ENGINE_SINGLE),
                       .recording = recording,
                       .knows_input = true};
    char block[BUFSIZ];
    for (size_t got = 0; (got = fread(block, 1, sizeof block, recording->input)) > 0;) {
        buffer_append(&subject.input, block, got);
    }
    return subject;
}

void subject_free(Subject *subject) {
    buffer_free(&subject->input);
}

/* Forked OS processes would share their place in the recording's file of answers. */
size_t subject_most_jobs(const Subject *subject) {
    const bool asks =
        subject->recording != NULL && json_object_size(subject->recording->questions) > 0;
    const size_t limit = subject->most_jobs > 0 ? subject->most_jobs : jobs_host_cores();
    return asks ? 1 : limit;
}

bool subject_source(const Subject *subject, const char *file, Buffer *text) {
    Problem problem;
    if (strcmp(file, subject->request.name) == 0) {
        buffer_append(text, subject->request.text, subject->request.text_length);
        return true;
    }
    return subject->recording != NULL ? recording_source(subject->recording, file, text)
                                      : text_file_read(file, text, &problem);
}

static void run(const Subject *subject, RunRequest request, RunResult *result) {
    FILE *input = NULL;
    if (subject->knows_input && subject->input.length > 0) {
        input = temporary_open();
        temporary_append(input, subject->input.bytes, subject->input.length);
        temporary_seek(input, 0);
    } else if (subject->knows_input) {
        input = fopen("/dev/null", "re");
    }
    request.input_fd = input != NULL ? fileno(input) : request.input_fd;
    if (subject->recording != NULL) {
        recording_rewind(subject->recording);
    }
    run_program(&request, result);
    if (input != NULL) {
        fclose(input);
    }
}

void subject_run(const Subject *subject, Repetition repetition, RunResult *result) {
    RunRequest request = subject->request;
    request.machine = repetition.machine;
    request.max_cycles = repetition.max_cycles;
    request.profile = repetition.profile;
    run(subject, request, result);
}

/* ---- Observing ---- */

typedef struct {
    TaskGraph graph;
    Buffer *input; /* Gets what the program reads from standard input; may be NULL. */
    Event placed;  /* The latest event that had a position, */
    Buffer place;  /* and that as text. */
} Watch;

static const char *place_text(Watch *watch, const Event *event) {
    const Event *known = &watch->placed;
    if (event->file == NULL) {
        return "";
    }
    if (event->file != known->file || event->line != known->line ||
        event->column != known->column) {
        json_t *place = place_of(event->file, event->line, event->column);
        watch->placed = *event;
        buffer_clear(&watch->place);
        buffer_append_text(&watch->place, json_string_value(place));
        json_decref(place);
    }
    return buffer_text(&watch->place);
}

static void take_event(void *context, const Event *event) {
    Watch *watch = context;
    const EventType *type = &event_types[event->kind];
    const TraceLine line = {.kind = event->kind,
                            .name = type->name,
                            .time = event->time,
                            .ce = event->ce,
                            .pid = event->pid,
                            .other = type->other_key != NULL ? event->other : EVENT_ABSENT,
                            .amount = type->amount_key != NULL ? event->amount : EVENT_ABSENT,
                            .work = event->work,
                            .label = event->label != NULL ? event->label : "",
                            .at = place_text(watch, event)};
    if (event->kind == EVENT_INPUT && strcmp(line.label, "stdin") == 0 && watch->input != NULL) {
        buffer_append(watch->input, event->text, event->text_length);
    }
    task_graph_add(&watch->graph, &line);
}

static void add_span(const WordMap *critical_events, Profile *profile) {
    for (size_t i = 0; i < profile->stretch_count; i++) {
        const Stretch *stretch = &profile->stretches[i];
        if (word_map_get(critical_events, (uint64_t)stretch->event) != 0) {
            ProfiledLine *line = &profile->lines[stretch->context];
            line->whole.span += stretch->cycles;
            line->measured.span += stretch->measured ? stretch->cycles : 0;
        }
    }
}

static json_t *analyse(TaskGraph *graph, const RunRequest *request, RunResult *result) {
    const TraceHeader header = {.program_name = request->name,
                                .program_text = json_file_string(request->text),
                                .machine = machine_to_json(request->machine),
                                .ces = request->machine->hardware.processors};
    json_t *end = run_summary(request, result);
    WordMap critical_events = {0};
    json_t *analysis = analyse_graph(&header, graph, end, result->sim.cycles, &critical_events);
    add_span(&critical_events, &result->profile);
    word_map_free(&critical_events);
    json_decref(end);
    json_decref(header.program_text);
    json_decref(header.machine);
    return analysis;
}

json_t *subject_observe(Subject *subject, const Machine *machine, Cycles max_cycles,
                        RunResult *result) {
    Watch watch = {.input = subject->knows_input ? NULL : &subject->input};
    task_graph_init(&watch.graph, machine->hardware.processors);
    RunRequest request = subject->request;
    request.machine = machine;
    request.max_cycles = max_cycles;
    request.profile = &(ProfileOptions){.keeps_stretches = true};
    request.watcher = &(TraceWatcher){.take_event = take_event, .context = &watch};
    run(subject, request, result);
    subject->knows_input = true;
    json_t *analysis =
        result->profile.lines != NULL ? analyse(&watch.graph, &request, result) : NULL;
    task_graph_free(&watch.graph);
    buffer_free(&watch.place);
    return analysis;
}
