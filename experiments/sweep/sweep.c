#include "experiments/sweep/sweep.h"

#include <stdlib.h>

#include "experiments/sweep/store.h"
#include "experiments/sweep/sweep_run.h"
#include "experiments/sweep/workers.h"
#include "support/memory.h"

typedef struct {
    const Plan *plan;
    const SweepOptions *options;
    size_t *wanted; /* Indices of runs. */
    size_t wanted_count;
    Sweep *sweep;
    bool all_saved;
    Problem *problem;
} Progress;

/* Deals like cards, but each round starts one shard later, or with --ces 1-8 one of eight shards
 * would get every run on 8 CEs. */
bool sweep_has_run(const SweepOptions *options, size_t run) {
    return (run + run / options->shard_count) % options->shard_count == options->shard;
}

static void show(const Progress *progress, size_t done) {
    if (progress->options->show_progress != NULL) {
        progress->options->show_progress(done, progress->wanted_count);
    }
}

static json_t *do_run(void *context, size_t job) {
    const Progress *progress = context;
    return outcome_measure(&progress->plan->runs[progress->wanted[job]]);
}

static bool finish_run(void *context, size_t job, json_t *answer, const Problem *loss) {
    Progress *progress = context;
    const char *key = json_string_value(progress->plan->runs[progress->wanted[job]].key);
    json_t *outcome = answer != NULL ? answer : outcome_lost(loss->text);
    json_object_set_new(progress->sweep->outcomes, key, outcome);
    if (json_object_get(outcome, "lost") == NULL &&
        !store_write_outcome(progress->options->folder, key, outcome, progress->problem)) {
        progress->all_saved = false;
    }
    show(progress, ++progress->sweep->made);
    return progress->all_saved;
}

bool sweep_run(const Plan *plan, const SweepOptions *options, Sweep *sweep, Problem *problem) {
    *sweep = (Sweep){.outcomes = json_object()};
    if (!store_write_outline(options->folder, plan->outline, problem)) {
        return false;
    }
    size_t *wanted = must_allocate(plan->run_count, sizeof *wanted);
    Progress progress = {plan, options, wanted, 0, sweep, true, problem};
    for (size_t i = 0; i < plan->run_count; i++) {
        if (!sweep_has_run(options, i)) {
            continue;
        }
        const char *key = json_string_value(plan->runs[i].key);
        json_t *outcome = store_read_outcome(options->folder, key);
        if (outcome != NULL && outcome_is_current(outcome, &plan->runs[i])) {
            json_object_set(sweep->outcomes, key, outcome);
            sweep->reused++;
        } else {
            wanted[progress.wanted_count++] = i;
        }
        json_decref(outcome);
    }
    show(&progress, 0);
    workers_run(&(Jobs){progress.wanted_count, &progress, do_run, finish_run}, options->workers);
    if (sweep->made < progress.wanted_count) {
        show(&progress, progress.wanted_count);
    }
    free(wanted);
    return progress.all_saved;
}
