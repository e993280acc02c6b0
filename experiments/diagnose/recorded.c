/* The reruns need only the trace, and count only if the first takes just the recorded time. */
#include "experiments/diagnose/recorded.h"

#include "experiments/diagnose/diagnosis.h"
#include "experiments/diagnose/line_table.h"
#include "interp/config/machine_file.h"
#include "sim/host/signals.h"
#include "support/json_file.h"

void note_no_rerun(json_t *analysis, const char *reason) {
    json_object_set_new(analysis, "rerun", json_false());
    json_object_set_new(analysis, "causes", json_array());
    json_array_append_new(
        json_object_get(analysis, "notes"),
        json_sprintf(
            "Nothing was rerun, because %s. So the verdict is a guess from shares of time.",
            reason));
}

/* Why the recorded run cannot be repeated, or NULL. */
static const char *obstacle(const Recording *recording, Machine *machine) {
    Problem problem;
    const TraceHeader *header = recording->header;
    if (recording->end == NULL || json_object_get(recording->end, "message") != NULL) {
        return "the recorded run did not come to its end";
    }
    if (header->wall_clock || json_object_get(header->object, "schedule") != NULL) {
        return "the recorded run did not follow simulated time";
    }
    if (header->model != MODEL_VERSION) {
        return "the trace is of another timing model";
    }
    return machine_from_json(header->machine, recording->path, machine, &problem)
               ? NULL
               : "this release cannot read the trace's machine";
}

static void add_sources(const Subject *subject, const Profile *profile, RecordedSources *sources) {
    sources->lines = profile_lines(profile);
    for (size_t i = 1; i < profile->line_count; i++) {
        const char *name = profile->lines[i].file;
        Buffer text = {0};
        if (json_object_get(sources->files, name) == NULL && subject_source(subject, name, &text)) {
            json_object_set_new(sources->files, name, json_file_string(buffer_text(&text)));
        }
        buffer_free(&text);
    }
}

/* Returns why there can be no diagnosis, or NULL. */
static const char *diagnose_recording(Recording *recording, json_t *analysis, Progress *progress,
                                      RecordedSources *sources) {
    Machine machine;
    const char *reason = obstacle(recording, &machine);
    if (reason != NULL) {
        return reason;
    }
    Subject subject = subject_of_recording(recording, &machine);
    RunResult run;
    json_decref(subject_observe(&subject, &machine,
                                cycles_min(recording->last_time, CYCLES_NEVER - 1) + 1, &run));
    if (run.sim.signal != 0) {
        die_by_signal(run.sim.signal);
    }
    if (run.sim.problem.status == STATUS_OK && run.sim.cycles == recording->last_time) {
        diagnose(&subject, &run, analysis, progress);
        if (sources != NULL) {
            add_sources(&subject, &run.profile, sources);
        }
    } else {
        reason = "the program no longer runs as the trace says";
    }
    run_result_free(&run);
    subject_free(&subject);
    return reason;
}

void diagnose_trace(const char *path, json_t *analysis, Progress *progress,
                    RecordedSources *sources) {
    if (sources != NULL) {
        *sources = (RecordedSources){.files = json_object()};
    }
    Problem problem;
    Recording recording;
    const char *reason = recording_open(&recording, path, false, &problem)
                             ? diagnose_recording(&recording, analysis, progress, sources)
                             : "the trace cannot be read a second time";
    recording_close(&recording);
    if (reason != NULL) {
        note_no_rerun(analysis, reason);
    }
}
