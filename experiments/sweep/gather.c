/* Goes through the points in order. Neighbouring points of a curve that fail alike share one
 * message, such as "fib failed on 2 to 8 CEs: ...", so a failure is held back until the next
 * point is known. */
#include "experiments/sweep/gather.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    int status; /* 0 for no failure. */
    const char *error;
} Failure;

typedef struct {
    Pool *pool;
    const Outcome *outcomes;
    int exit_code;

    /* Of the current experiment. */
    const Results *results;
    Buffer failures;
    Buffer warnings;

    /* Of the current curve. */
    const char *curve;
    bool has_warned;
    Failure pending; /* What happened on first_ces to last_ces. */
    uint32_t first_ces;
    uint32_t last_ces;
} Gatherer;

static const Failure no_failure = {0, ""};

/* The failure of the first seed that has one. */
static Failure find_failure(const Gatherer *gatherer, RunIndices runs, const char *expect) {
    for (size_t i = 0; i < runs.count; i++) {
        const Outcome *outcome = &gatherer->outcomes[runs.items[i]];
        Failure failure = {outcome->status, outcome->error};
        if (outcome->json != NULL && outcome->status == 0 && expect != NULL) {
            failure =
                (Failure){STATUS_PROGRAM, outcome_check_output(gatherer->pool, outcome, expect)};
        }
        if (failure.error == NULL) {
            continue;
        }
        if (i < gatherer->results->seeds.count) {
            failure.error = pool_format(gatherer->pool, "seed %" PRId64 ": %s",
                                        gatherer->results->seeds.items[i], failure.error);
        }
        return failure;
    }
    return no_failure;
}

static void report_failure(Gatherer *gatherer, const char *where, Failure failure) {
    buffer_format(&gatherer->failures, "%s failed %s: %s\n", gatherer->curve, where, failure.error);
    gatherer->exit_code = gatherer->exit_code != 0 ? gatherer->exit_code : failure.status;
}

/* Notes what happened on so many CEs. If that differs from the pending failure, reports that one.
 */
static void note_failure(Gatherer *gatherer, Failure failure, uint32_t ces) {
    const Failure pending = gatherer->pending;
    const uint32_t first = gatherer->first_ces;
    const uint32_t last = gatherer->last_ces;
    if (failure.status != pending.status || strcmp(failure.error, pending.error) != 0) {
        if (pending.status != 0) {
            const char *where =
                last > first
                    ? pool_format(gatherer->pool, "on %u to %u CEs", first, last)
                    : pool_format(gatherer->pool, "on %u %s", first, first == 1 ? "CE" : "CEs");
            report_failure(gatherer, where, pending);
        }
        gatherer->first_ces = ces;
    }
    gatherer->pending = failure;
    gatherer->last_ces = ces;
}

static void start_curve(Gatherer *gatherer, const char *curve, Failure of_baseline) {
    note_failure(gatherer, no_failure, 0);
    gatherer->curve = curve;
    gatherer->has_warned = false;
    if (of_baseline.status != 0 && gatherer->results->baseline == BASELINE_SEQUENTIAL) {
        report_failure(gatherer, "as a sequential program, so it has no speedups", of_baseline);
    } else {
        note_failure(gatherer, of_baseline, 1);
    }
}

/* Each run is compared with the baseline of its own seed. */
static void add_samples(const Gatherer *gatherer, const PlannedPoint *planned, RunIndices baselines,
                        Point *point) {
    const double count = (double)planned->runs.count;
    double cycles = 0;
    double baseline_cycles = 0;
    bool has_speedup = true;
    for (size_t i = 0; i < planned->runs.count; i++) {
        const Outcome *outcome = &gatherer->outcomes[planned->runs.items[i]];
        const double own = (double)outcome->measured_cycles;
        const double baseline = i < baselines.count
                                    ? (double)gatherer->outcomes[baselines.items[i]].measured_cycles
                                    : 0;
        const Sample sample = {
            .seed = i < gatherer->results->seeds.count ? gatherer->results->seeds.items[i] : 0,
            .speedup = own > 0 && baseline > 0 ? baseline / own : (double)NAN,
            .stats = outcome->stats,
        };
        LIST_ADD(gatherer->pool, point->samples, sample);
        cycles += own;
        baseline_cycles += baseline;
        has_speedup = has_speedup && !isnan(sample.speedup);
    }
    point->measured_seconds = cycles / count * planned->cycle_ns / 1e9;
    point->baseline_cycles = has_speedup ? llround(baseline_cycles / count) : 0;
}

static void gather_point(Gatherer *gatherer, const PlannedPoint *planned, Point *point) {
    const Failure of_baseline = find_failure(gatherer, planned->baselines, planned->expect);
    if (gatherer->curve == NULL || strcmp(gatherer->curve, point->curve) != 0) {
        start_curve(gatherer, point->curve, of_baseline);
    }
    const char *warnings = gatherer->outcomes[planned->runs.items[0]].warnings;
    if (!gatherer->has_warned && warnings != NULL && warnings[0] != '\0') {
        buffer_format(&gatherer->warnings, "%s on %u CE%s: %s", point->curve, point->ces,
                      point->ces == 1 ? "" : "s", warnings);
        gatherer->has_warned = true;
    }
    const Failure failure = find_failure(gatherer, planned->runs, planned->expect);
    note_failure(gatherer, failure, point->ces);
    point->status = failure.status;
    point->error = failure.error;
    if (failure.status == 0) {
        add_samples(gatherer, planned,
                    of_baseline.status == 0 ? planned->baselines : (RunIndices){0}, point);
    }
    if (planned->is_diagnosed && point->baseline_cycles > 0) {
        json_t *made = gatherer->outcomes[planned->runs.items[0]].diagnosis;
        point->diagnosis =
            made != NULL
                ? made
                : pool_json(gatherer->pool,
                            json_pack("{ss}", "error", "its shard did not finish making one"));
    }
}

int gather_results(Pool *pool, Plan *plan, const Outcome *outcomes) {
    const PlannedPoint *planned = plan->points.items;
    int exit_code = 0;
    FOR_EACH(section, plan->report.sections) {
        Gatherer gatherer = {pool, outcomes, exit_code, &section->results, .pending = no_failure};
        FOR_EACH(point, section->results.points) {
            gather_point(&gatherer, planned++, point);
        }
        note_failure(&gatherer, no_failure, 0);
        section->failures = pool_text(pool, &gatherer.failures);
        section->warnings = pool_text(pool, &gatherer.warnings);
        exit_code = gatherer.exit_code;
    }
    return exit_code;
}
