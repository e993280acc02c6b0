#include "plots/data/from_traces.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "plots/data/flat_machine.h"
#include "support/embedded.h"
#include "support/escape.h"
#include "support/json_file.h"
#include "support/memory.h"
#include "traces/analyse/work_span.h"
#include "traces/read/reader.h"

/* What is kept of a trace. */
typedef struct {
    const char *path;
    TraceHeader header; /* Holds a reference to header.object. */
    json_t *conditions; /* The machine's keys but "processors", and how the run was timed. */
    json_t *stats;
    int64_t measured_cycles;
    Buffer stem;
    size_t curve; /* The index of the curve's first trace. */
} Run;

typedef struct {
    Run *items;
    size_t count;
} Runs;

static const char *condition(const Run *run, const char *key) {
    const char *value = json_string_value(json_object_get(run->conditions, key));
    return value != NULL ? value : "";
}

static void append_arguments(Buffer *out, const Run *run) {
    for (size_t i = 0; i < json_array_size(run->header.arguments); i++) {
        buffer_append_byte(out, ' ');
        text_append_shell(out, json_string_value(json_array_get(run->header.arguments, i)));
    }
}

static void append_run_command(Buffer *out, const Run *run, int64_t ces, const char *trace) {
    buffer_append_text(out, "paisim run ");
    text_append_shell(out, run->header.program_name);
    if (strcmp(run->header.program_name, "-e") == 0) {
        buffer_append_byte(out, ' ');
        text_append_shell(out, json_string_value(run->header.program_text));
    }
    Buffer shipped = {0};
    buffer_format(&shipped, "machine-configs/%s.json", condition(run, "name"));
    buffer_format(out, " -m %s --ces %" PRId64 "%s --trace ",
                  embedded_file(shipped.bytes) != NULL ? condition(run, "name") : "MACHINE.json",
                  ces, run->header.wall_clock ? " --engine native" : "");
    buffer_free(&shipped);
    text_append_shell(out, trace);
    if (json_array_size(run->header.arguments) > 0) {
        buffer_append_text(out, " --");
        append_arguments(out, run);
    }
}

/* Ends the problem's text with the command that records the trace that is needed. */
static bool advise(const Run *run, int64_t ces, const char *trace, Problem *problem) {
    Buffer text = {0};
    buffer_format(&text, "%s, with the same --set options if any:\n  ", problem->text);
    append_run_command(&text, run, ces, trace);
    problem_set(problem, STATUS_USAGE, "%s", text.bytes);
    buffer_free(&text);
    return false;
}

static bool read_outcome(TraceReader *reader, Run *run, Problem *problem) {
    TraceLine event;
    TraceStep step = TRACE_EVENT;
    Problem cause;
    while (step == TRACE_EVENT) {
        step = trace_reader_next(reader, &event, &cause);
    }
    if (step != TRACE_END) {
        problem_set(problem, STATUS_USAGE,
                    "%s\nThis chart needs the totals at its end; "
                    "--kind timeline shows what a truncated trace holds.\nRecord it again",
                    cause.text);
        return advise(run, run->header.ces, run->path, problem);
    }
    const int64_t status = trace_count(event.object, "status");
    if (status > 0) {
        problem_set(problem, STATUS_USAGE,
                    "%s: the run failed (exit %" PRId64 "), so it has no figures\n"
                    "Leave it out, or mend the cause and record it again",
                    run->path, status);
        return advise(run, run->header.ces, run->path, problem);
    }
    run->stats = json_incref(json_object_get(event.object, "stats"));
    run->measured_cycles = trace_count(run->stats, "measured_cycles");
    if (status < 0 || run->measured_cycles < 0) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: the \"end\" event needs a \"status\", and \"stats\" with "
                           "\"measured_cycles\"",
                           run->path);
    }
    return true;
}

static bool read_run(const char *path, Run *run, Problem *problem) {
    TraceReader *reader = trace_reader_open(path, problem);
    if (reader == NULL) {
        return false;
    }
    run->path = path;
    run->header = *trace_reader_header(reader);
    json_incref(run->header.object);
    text_append_stem(&run->stem, run->header.program_name);
    run->conditions = flat_machine(run->header.machine);
    json_object_del(run->conditions, "processors");
    json_object_del(run->conditions, "description");
    json_object_set_new(run->conditions, "model", json_sprintf("%" PRId64, run->header.model));
    json_object_set_new(run->conditions, "timing",
                        json_string(run->header.wall_clock ? "wall" : "simulated"));
    const bool whole = read_outcome(reader, run, problem);
    trace_reader_close(reader);
    return whole;
}

static bool same_stem(const Run *a, const Run *b) {
    return strcmp(buffer_text(&a->stem), buffer_text(&b->stem)) == 0;
}

static bool same_text(const Run *a, const Run *b) {
    return json_equal(a->header.program_text, b->header.program_text);
}

/* The directory is ignored, so that it does not matter where each run was started. */
static bool same_curve(const Run *a, const Run *b) {
    return same_stem(a, b) && same_text(a, b) &&
           json_equal(a->header.arguments, b->header.arguments) &&
           json_equal(a->conditions, b->conditions);
}

static bool all_agree(const Runs *runs, const char *key) {
    for (size_t i = 1; i < runs->count; i++) {
        if (strcmp(condition(&runs->items[i], key), condition(&runs->items[0], key)) != 0) {
            return false;
        }
    }
    return true;
}

/* Two machines differ in most keys, so a key is named only where their names do not tell. */
static bool tells_apart(const Runs *runs, const Run *run, const char *key) {
    const bool of_machine = strcmp(key, "model") != 0 && strcmp(key, "timing") != 0;
    for (size_t i = 0; i < runs->count; i++) {
        const Run *other = &runs->items[i];
        if ((!of_machine || strcmp(condition(other, "name"), condition(run, "name")) == 0) &&
            strcmp(condition(other, key), condition(run, key)) != 0) {
            return true;
        }
    }
    return false;
}

/* Programs that share a stem go by their paths, or by a trace's when even those are the same. */
static void append_program_name(Buffer *out, const Runs *runs, const Run *run) {
    bool stem_shared = false;
    bool path_shared = false;
    for (size_t i = 0; i < runs->count; i++) {
        const Run *other = &runs->items[i];
        if (same_stem(other, run) && !same_text(other, run)) {
            stem_shared = true;
            path_shared |= strcmp(other->header.program_name, run->header.program_name) == 0;
        }
    }
    buffer_append_text(out, stem_shared ? run->header.program_name : buffer_text(&run->stem));
    if (path_shared) {
        buffer_format(out, " (%s)", run->path);
    }
}

static void append_curve_name(Buffer *out, const Runs *runs, const Run *run) {
    append_program_name(out, runs, run);
    append_arguments(out, run);
    if (!all_agree(runs, "name")) {
        buffer_format(out, " on %s", condition(run, "name"));
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(run->conditions, key, value) {
        if (tells_apart(runs, run, key)) {
            buffer_format(out, ", %s=%s", key, json_string_value(value));
        }
    }
}

static int by_curve_and_ces(const void *left, const void *right) {
    const Run *a = left;
    const Run *b = right;
    if (a->curve != b->curve) {
        return a->curve < b->curve ? -1 : 1;
    }
    if (a->header.ces != b->header.ces) {
        return a->header.ces < b->header.ces ? -1 : 1;
    }
    return strcmp(a->path, b->path);
}

static void sort_into_curves(Runs *runs) {
    for (size_t i = 0; i < runs->count; i++) {
        Run *run = &runs->items[i];
        while (!same_curve(&runs->items[run->curve], run)) {
            run->curve++;
        }
    }
    qsort(runs->items, runs->count, sizeof(Run), by_curve_and_ces);
}

static bool refuse_without_baseline(const Run *run, const char *curve, Problem *problem) {
    problem_set(problem, STATUS_USAGE,
                "%s: speedup is measured against 1 CE, and no trace has this program, arguments "
                "and machine (%s) on 1 CE\nRecord one and add it",
                run->path, curve);
    Buffer trace = {0};
    buffer_format(&trace, "%s-1.jsonl",
                  buffer_text(&run->stem)[0] == '-' ? "trace" : buffer_text(&run->stem));
    advise(run, 1, trace.bytes, problem);
    buffer_free(&trace);
    return false;
}

static bool add_run(Results *results, const Run *run, const Run *baseline, const char *curve,
                    Problem *problem) {
    if (run != baseline && run[-1].header.ces == run->header.ces) {
        return run[-1].measured_cycles == run->measured_cycles ||
               problem_set(problem, STATUS_USAGE,
                           "%s and %s are different runs of the same point (%s with --ces %" PRId64
                           "); leave one out",
                           run[-1].path, run->path, curve, run->header.ces);
    }
    json_t *point = json_pack("{so so sI si sO}", "curve", json_file_string(curve), "program",
                              json_file_string(buffer_text(&run->stem)), "ces",
                              (json_int_t)run->header.ces, "status", 0, "stats", run->stats);
    Problem cause;
    return results_add(results, point, baseline->header.ces == 1 ? baseline->measured_cycles : 0,
                       &cause) ||
           problem_set(problem, cause.status, "%s: %s", run->path, cause.text);
}

static bool find_parallelism(const Run *run, Point *point, Problem *problem) {
    struct stat status;
    if (stat(run->path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: --bound reads a trace twice, so save it in a file", run->path);
    }
    int64_t work = 0;
    int64_t span = 0;
    if (!trace_work_and_span(run->path, &work, &span, problem)) {
        return false;
    }
    point->parallelism = span > 0 ? (double)work / (double)span : 0;
    return true;
}

static bool add_runs(Results *results, const Runs *runs, Wanted wanted, Problem *problem) {
    const Run *baseline = &runs->items[0];
    if (all_agree(runs, "name")) {
        json_object_set(results->about, "machine", baseline->header.machine);
    }
    if (all_agree(runs, "timing")) {
        json_object_set_new(results->about, "timing", json_string(condition(baseline, "timing")));
    }
    bool added = true;
    for (size_t i = 0; added && i < runs->count; i++) {
        const Run *run = &runs->items[i];
        if (run->curve != baseline->curve) {
            baseline = run;
        }
        Buffer curve = {0};
        append_curve_name(&curve, runs, baseline);
        added = wanted >= WANT_SPEEDUPS && baseline->header.ces != 1
                    ? refuse_without_baseline(run, buffer_text(&curve), problem)
                    : add_run(results, run, baseline, buffer_text(&curve), problem);
        buffer_free(&curve);
        /* Lazy futures become processes only for idle CEs, so the most CEs show the most of them.
         */
        const bool last = i + 1 == runs->count || run[1].curve != run->curve;
        if (added && last && wanted == WANT_BOUNDS) {
            added = find_parallelism(run, &results->points[results->count - 1], problem);
        }
    }
    return added;
}

bool results_from_traces(const char *const *paths, size_t count, Wanted wanted, Results *results,
                         Problem *problem) {
    *results = results_create(json_object());
    Runs runs = {must_allocate(count, sizeof(Run)), count};
    bool good = true;
    for (size_t i = 0; good && i < count; i++) {
        good = read_run(paths[i], &runs.items[i], problem);
    }
    if (good && count > 0) {
        sort_into_curves(&runs);
        good = add_runs(results, &runs, wanted, problem);
    }
    for (size_t i = 0; i < count; i++) {
        json_decref(runs.items[i].header.object);
        json_decref(runs.items[i].conditions);
        json_decref(runs.items[i].stats);
        buffer_free(&runs.items[i].stem);
    }
    free(runs.items);
    return good;
}
