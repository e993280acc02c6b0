/* Reads the header and the last event of each trace, sorts the traces into curves, and names each
 * curve by what sets it apart. A refusal ends with the command that records the missing trace. */
#include "plots/data/from_traces.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "plots/data/results_file.h"
#include "plots/data/setup.h"
#include "support/embedded.h"
#include "support/escape.h"
#include "support/json_file.h"
#include "traces/analyse/work_span.h"
#include "traces/read/reader.h"

/* What is kept of a trace. */
typedef struct {
    const char *path;
    TraceHeader header;
    json_t *setup; /* The machine's keys but "processors", and how the run was timed. */
    json_t *stats;
    int64_t measured_cycles;
    const char *stem; /* Of the program's file. */
    size_t curve;     /* The index of the curve's first trace. */
} Run;

typedef struct {
    Run *items;
    size_t count;
    json_t *setups;
} Runs;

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
    buffer_format(&shipped, "machine-configs/%s.json", setup_value(run->setup, "name"));
    buffer_format(out, " -m %s --ces %" PRId64 "%s --trace ",
                  embedded_file(shipped.bytes) != NULL ? setup_value(run->setup, "name")
                                                       : "MACHINE.json",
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

static bool read_end(Pool *pool, TraceReader *reader, Run *run, Problem *problem) {
    TraceLine event;
    TraceStep step = TRACE_EVENT;
    Problem cause;
    while (step == TRACE_EVENT) {
        step = trace_reader_next_fast(reader, &event, &cause);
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
    run->stats = pool_json(pool, json_incref(json_object_get(event.object, "stats")));
    run->measured_cycles = trace_count(run->stats, "measured_cycles");
    if (status < 0 || run->measured_cycles < 0) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: the \"end\" event needs a \"status\", and \"stats\" with "
                           "\"measured_cycles\"",
                           run->path);
    }
    return true;
}

static bool read_run(Pool *pool, const char *path, Run *run, Problem *problem) {
    TraceReader *reader = trace_reader_open(path, problem);
    if (reader == NULL) {
        return false;
    }
    run->path = path;
    run->header = *trace_reader_header(reader);
    pool_json(pool, json_incref(run->header.object));
    Buffer stem = {0};
    text_append_stem(&stem, run->header.program_name);
    run->stem = pool_text(pool, &stem);
    run->setup = setup_make(pool, run->header.machine, run->header.model, run->header.wall_clock);
    const bool whole = read_end(pool, reader, run, problem);
    trace_reader_close(reader);
    return whole;
}

static bool same_stem(const Run *a, const Run *b) {
    return strcmp(a->stem, b->stem) == 0;
}

static bool same_text(const Run *a, const Run *b) {
    return json_equal(a->header.program_text, b->header.program_text);
}

/* The directory is ignored, so that it does not matter where each run was started. */
static bool same_curve(const Run *a, const Run *b) {
    return same_stem(a, b) && same_text(a, b) &&
           json_equal(a->header.arguments, b->header.arguments) && json_equal(a->setup, b->setup);
}

/* Different programs with one stem are named by path, and by their trace if the paths agree too. */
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
    buffer_append_text(out, stem_shared ? run->header.program_name : run->stem);
    if (path_shared) {
        buffer_format(out, " (%s)", run->path);
    }
}

static void append_curve_name(Buffer *out, const Runs *runs, const Run *run) {
    append_program_name(out, runs, run);
    append_arguments(out, run);
    if (!setups_agree(runs->setups, "name")) {
        buffer_format(out, " on %s", setup_value(run->setup, "name"));
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(run->setup, key, value) {
        if (setup_stands_out(runs->setups, run->setup, key)) {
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

static bool refuse_without_baseline(const Runs *runs, const Run *run, const char *curve,
                                    Problem *problem) {
    if (!setups_agree(runs->setups, "model")) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: speedup is measured against 1 CE, and no trace of its curve (%s) "
                           "is on 1 CE\nTraces of different models never share a curve: record "
                           "them all with one version of paisim",
                           run->path, curve);
    }
    problem_set(problem, STATUS_USAGE,
                "%s: speedup is measured against 1 CE, and no trace has this program, arguments "
                "and machine (%s) on 1 CE\nRecord one and add it",
                run->path, curve);
    Buffer trace = {0};
    buffer_format(&trace, "%s-1.jsonl", run->stem[0] == '-' ? "trace" : run->stem);
    advise(run, 1, trace.bytes, problem);
    buffer_free(&trace);
    return false;
}

static bool add_run(Pool *pool, Results *results, const Run *run, const Run *baseline,
                    const char *curve, Problem *problem) {
    if (run != baseline && run[-1].header.ces == run->header.ces) {
        return run[-1].measured_cycles == run->measured_cycles ||
               problem_set(problem, STATUS_USAGE,
                           "%s and %s are different runs of the same point (%s with --ces %" PRId64
                           "); leave one out",
                           run[-1].path, run->path, curve, run->header.ces);
    }
    const json_int_t baseline_cycles = baseline->header.ces == 1 ? baseline->measured_cycles : 0;
    json_t *point = json_pack("{so so sI si sO sI}", "curve", json_file_string(curve), "program",
                              json_file_string(run->stem), "ces", (json_int_t)run->header.ces,
                              "status", 0, "stats", run->stats, "baseline_cycles", baseline_cycles);
    /* A trace may have been edited, so its point gets the checks that one in results.json gets. */
    Problem cause;
    return results_add_json(pool, results, pool_json(pool, point), &cause) ||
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

static bool add_runs(Pool *pool, Results *results, const Runs *runs, Wanted wanted,
                     Problem *problem) {
    const Run *baseline = &runs->items[0];
    json_t *header = json_pack(
        "{sO* ss*}", "machine",
        setups_agree(runs->setups, "name") ? baseline->header.machine : NULL, "timing",
        setups_agree(runs->setups, "timing") ? setup_value(baseline->setup, "timing") : NULL);
    *results = results_from_header(pool, pool_json(pool, header));
    bool added = true;
    for (size_t i = 0; added && i < runs->count; i++) {
        const Run *run = &runs->items[i];
        if (run->curve != baseline->curve) {
            baseline = run;
        }
        Buffer curve = {0};
        append_curve_name(&curve, runs, baseline);
        added = wanted >= WANT_SPEEDUPS && baseline->header.ces != 1
                    ? refuse_without_baseline(runs, run, buffer_text(&curve), problem)
                    : add_run(pool, results, run, baseline, buffer_text(&curve), problem);
        buffer_free(&curve);
        /* The bound comes from the trace with the most CEs, because a lazy future becomes a
         * process, and so shows in a trace, only when a CE is idle. */
        const bool last = i + 1 == runs->count || run[1].curve != run->curve;
        if (added && last && wanted == WANT_BOUNDS) {
            added =
                find_parallelism(run, &results->points.items[results->points.count - 1], problem);
        }
    }
    return added;
}

bool results_from_traces(Pool *pool, const char *const *paths, size_t count, Wanted wanted,
                         Results *results, Problem *problem) {
    Runs runs = {pool_allocate(pool, count, sizeof(Run)), count, pool_json(pool, json_array())};
    for (size_t i = 0; i < count; i++) {
        if (!read_run(pool, paths[i], &runs.items[i], problem)) {
            return false;
        }
        json_array_append(runs.setups, runs.items[i].setup);
    }
    sort_into_curves(&runs);
    return add_runs(pool, results, &runs, wanted, problem);
}
