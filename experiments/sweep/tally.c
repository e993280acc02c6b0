#include "experiments/sweep/tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/plan/experiment.h"
#include "experiments/sweep/sweep_run.h"

/* A failure is an object with "status" and "error". */
typedef struct {
    Tally tally;
    const json_t *outcomes;
    const json_t *seeds; /* NULL unless there are several. */
    bool is_sequential;

    /* Of the curve in hand. */
    const char *curve;
    bool has_warned;
    json_t *failure; /* Not yet told, because the next point may fail alike. */
    int first_ces;
    int last_ces;
} Gatherer;

static json_int_t member_integer(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

static json_t *outcome_at(const Gatherer *gatherer, const json_t *keys, size_t index) {
    const char *key = json_string_value(json_array_get(keys, index));
    return key != NULL ? json_object_get(gatherer->outcomes, key) : NULL;
}

static json_int_t measured_cycles(const json_t *outcome) {
    return member_integer(json_object_get(outcome, "stats"), "measured_cycles");
}

static void append_output(Buffer *out, const json_t *output) {
    char *quoted = json_dumps(json_object_get(output, "start"), JSON_ENCODE_ANY);
    buffer_append_text(out, quoted != NULL ? quoted : "nothing");
    free(quoted);
}

/* Returns the exit code, and appends a message unless that is 0. */
static int judge(const json_t *outcome, const json_t *expect, Buffer *error) {
    const int status = (int)member_integer(outcome, "status");
    if (status != 0) {
        buffer_append_text(error, member_text(outcome, "error"));
    }
    if (status != 0 || expect == NULL || outcome == NULL) {
        return status;
    }
    json_t *wanted = outcome_describe_output(json_string_value(expect), json_string_length(expect));
    const json_t *got = json_object_get(outcome, "output");
    const bool is_right = json_equal(wanted, got);
    if (!is_right) {
        buffer_append_text(error, "wrong answer: expected ");
        append_output(error, wanted);
        buffer_append_text(error, ", got ");
        append_output(error, got);
    }
    json_decref(wanted);
    return is_right ? STATUS_OK : STATUS_PROGRAM;
}

/* The failure of the first seed that has one, or NULL. */
static json_t *failure_among(const Gatherer *gatherer, const json_t *point, const json_t *keys) {
    json_t *failure = NULL;
    for (size_t i = 0; failure == NULL && i < json_array_size(keys); i++) {
        Buffer error = {0};
        if (gatherer->seeds != NULL) {
            buffer_format(&error, "seed %" JSON_INTEGER_FORMAT ": ",
                          json_integer_value(json_array_get(gatherer->seeds, i)));
        }
        const int status =
            judge(outcome_at(gatherer, keys, i), json_object_get(point, "expect"), &error);
        if (status != 0) {
            failure = json_pack("{si ss}", "status", status, "error", buffer_text(&error));
        }
        buffer_free(&error);
    }
    return failure;
}

static void tell(Gatherer *gatherer, const char *where, const json_t *failure) {
    Tally *tally = &gatherer->tally;
    buffer_format(&tally->failures, "%s failed %s: %s\n", gatherer->curve, where,
                  member_text(failure, "error"));
    if (tally->exit_code == 0) {
        tally->exit_code = (int)member_integer(failure, "status");
    }
}

static void tell_pending(Gatherer *gatherer) {
    if (gatherer->failure == NULL) {
        return;
    }
    Buffer where = {0};
    buffer_format(&where, "on %d", gatherer->first_ces);
    if (gatherer->last_ces > gatherer->first_ces) {
        buffer_format(&where, " to %d", gatherer->last_ces);
    }
    buffer_append_text(&where, gatherer->last_ces == 1 ? " CE" : " CEs");
    tell(gatherer, where.bytes, gatherer->failure);
    buffer_free(&where);
    json_decref(gatherer->failure);
    gatherer->failure = NULL;
}

/* Takes over the failure, which may be NULL. */
static void note_failure(Gatherer *gatherer, json_t *failure, int ces) {
    if (!json_equal(failure, gatherer->failure)) {
        tell_pending(gatherer);
        gatherer->first_ces = ces;
    }
    json_decref(gatherer->failure);
    gatherer->failure = failure;
    gatherer->last_ces = ces;
}

static void note_warnings(Gatherer *gatherer, const json_t *outcome, int ces) {
    if (!gatherer->has_warned && json_string_length(json_object_get(outcome, "warnings")) > 0) {
        buffer_format(&gatherer->tally.warnings, "%s on %d CE%s: %s", gatherer->curve, ces,
                      ces == 1 ? "" : "s", member_text(outcome, "warnings"));
        gatherer->has_warned = true;
    }
}

static void start_curve(Gatherer *gatherer, const char *curve, json_t *baseline_failure) {
    tell_pending(gatherer);
    gatherer->curve = curve;
    gatherer->has_warned = false;
    if (baseline_failure != NULL && gatherer->is_sequential) {
        tell(gatherer, "as a sequential program, so it has no speedups", baseline_failure);
    } else if (baseline_failure != NULL) {
        note_failure(gatherer, json_incref(baseline_failure), 1);
    }
}

/* Fills in what the point measured, and returns the baseline's mean cycles, or 0. */
static int64_t add_measurements(const Gatherer *gatherer, const json_t *point,
                                const json_t *baselines, json_t *object) {
    const json_t *runs = json_object_get(point, "runs");
    const double count = (double)json_array_size(runs);
    json_t *samples = json_array();
    double cycles = 0;
    double baseline_cycles = 0;
    double speedups = 0;
    bool has_speedup = true;
    for (size_t i = 0; i < json_array_size(runs); i++) {
        const json_t *outcome = outcome_at(gatherer, runs, i);
        const json_int_t own = measured_cycles(outcome);
        const json_int_t baseline = measured_cycles(outcome_at(gatherer, baselines, i));
        const double speedup = own > 0 ? (double)baseline / (double)own : 0;
        json_array_append_new(samples,
                              json_pack("{sO* sI so* sO}", "seed",
                                        json_array_get(gatherer->seeds, i), "measured_cycles", own,
                                        "speedup", speedup > 0 ? json_real(speedup) : NULL, "stats",
                                        json_object_get(outcome, "stats")));
        cycles += (double)own;
        baseline_cycles += (double)baseline;
        speedups += speedup;
        has_speedup = has_speedup && speedup > 0;
    }
    const double cycle_ns = json_number_value(json_object_get(point, "cycle_ns"));
    json_object_set_new(object, "status", json_integer(0));
    json_object_set(object, "stats", json_object_get(json_array_get(samples, 0), "stats"));
    json_object_set_new(object, "measured_seconds", json_real(cycles / count * cycle_ns / 1e9));
    if (gatherer->seeds != NULL) {
        json_object_set(object, "samples", samples);
        json_object_set_new(object, "measured_cycles", json_integer(llround(cycles / count)));
        if (has_speedup) {
            json_object_set_new(object, "speedup", json_real(speedups / count));
        }
    }
    json_decref(samples);
    return has_speedup ? llround(baseline_cycles / count) : 0;
}

static bool is_complete(const Gatherer *gatherer, const json_t *keys) {
    bool complete = true;
    for (size_t i = 0; i < json_array_size(keys); i++) {
        complete = complete && outcome_at(gatherer, keys, i) != NULL;
    }
    return complete;
}

static void add_point(Gatherer *gatherer, const json_t *point) {
    json_t *names = json_object_get(point, "names");
    const json_t *runs = json_object_get(point, "runs");
    const json_t *baselines = json_object_get(point, "baselines");
    const int ces = (int)member_integer(names, "ces");
    json_t *baseline_failure = failure_among(gatherer, point, baselines);
    if (gatherer->curve == NULL || strcmp(gatherer->curve, member_text(names, "curve")) != 0) {
        start_curve(gatherer, member_text(names, "curve"), baseline_failure);
    }
    note_warnings(gatherer, outcome_at(gatherer, runs, 0), ces);
    json_t *failure = failure_among(gatherer, point, runs);
    if (is_complete(gatherer, runs)) {
        json_t *object = json_copy(names);
        int64_t baseline_cycles = 0;
        if (failure != NULL) {
            json_object_update(object, failure);
        } else {
            baseline_cycles = add_measurements(gatherer, point,
                                               baseline_failure == NULL ? baselines : NULL, object);
        }
        Problem problem;
        if (!results_add(&gatherer->tally.results, object, baseline_cycles, &problem)) {
            /* run_statistics gives all that a point needs. */
            abort();
        }
    }
    note_failure(gatherer, failure, ces);
    json_decref(baseline_failure);
}

Tally tally_gather(const json_t *experiment, const json_t *outcomes) {
    json_t *about = json_object_get(experiment, "about");
    Gatherer gatherer = {
        .tally = {.results = results_create(json_incref(about))},
        .outcomes = outcomes,
        .seeds = json_object_get(about, "seeds"),
        .is_sequential = strcmp(member_text(about, "baseline"), "sequential") == 0,
    };
    const json_t *points = json_object_get(experiment, "points");
    for (size_t i = 0; i < json_array_size(points); i++) {
        add_point(&gatherer, json_array_get(points, i));
    }
    tell_pending(&gatherer);
    return gatherer.tally;
}

void tally_free(Tally *tally) {
    results_free(&tally->results);
    buffer_free(&tally->failures);
    buffer_free(&tally->warnings);
}
