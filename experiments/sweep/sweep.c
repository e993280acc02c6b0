/* Reads the stored outcomes that are still current, and makes each other run a job for jobs.h. */
#include "experiments/sweep/sweep.h"

#include "experiments/plan/plan_file.h"
#include "experiments/sweep/measure.h"
#include "experiments/sweep/store.h"
#include "experiments/sweep/trials.h"
#include "support/jobs.h"

typedef struct {
    Pool *pool;
    const Plan *plan;
    const SweepOptions *options;
    Sweep *sweep;
    Problem *problem;
    Trials trials;
    RunIndices wanted; /* The run of each job. */
    bool going_on;
} Progress;

/* Runs are dealt to the shards in turn, but each round starts one shard later. Otherwise, with
 * --ces 1-8, one of eight shards would get every run on 8 CEs. */
bool sweep_has_run(const SweepOptions *options, size_t run) {
    return (run + run / options->shard_count) % options->shard_count == options->shard;
}

static void show(const Progress *progress, size_t done) {
    if (progress->options->show_progress != NULL) {
        progress->options->show_progress(done, progress->wanted.count);
    }
}

static json_t *do_run(void *context, size_t job) {
    const Progress *progress = context;
    return measure_run(&progress->plan->runs.items[progress->wanted.items[job]]);
}

static bool check_quantities(const Progress *progress, size_t run) {
    return trials_check(progress->trials, progress->plan, progress->sweep->outcomes, run,
                        progress->problem);
}

static bool finish_run(void *context, size_t job, json_t *answer, const Problem *loss) {
    Progress *progress = context;
    const size_t index = progress->wanted.items[job];
    json_t *json = pool_json(progress->pool, answer != NULL ? answer : measure_lost(loss->text));
    progress->sweep->outcomes[index] = outcome_from_json(json);
    if (!progress->sweep->outcomes[index].is_lost) {
        progress->going_on &=
            store_write(progress->options->folder, progress->plan->runs.items[index].key, json,
                        progress->problem);
    }
    progress->going_on = progress->going_on && check_quantities(progress, index);
    show(progress, ++progress->sweep->made);
    return progress->going_on;
}

/* Reads the outcomes that the folder has, and lists the other runs, with those of trials first. */
static void find_wanted(Progress *progress) {
    const Plan *plan = progress->plan;
    RunIndices later = {0};
    for (size_t i = 0; i < plan->runs.count; i++) {
        if (!sweep_has_run(progress->options, i)) {
            continue;
        }
        json_t *stored = store_read(progress->options->folder, plan->runs.items[i].key);
        if (stored != NULL && measure_is_current(stored, &plan->runs.items[i])) {
            progress->sweep->outcomes[i] = outcome_from_json(pool_json(progress->pool, stored));
            progress->sweep->reused++;
        } else {
            json_decref(stored);
            RunIndices *list = trials_need_run(progress->trials, i) ? &progress->wanted : &later;
            LIST_ADD(progress->pool, *list, i);
        }
    }
    FOR_EACH(index, later) {
        LIST_ADD(progress->pool, progress->wanted, *index);
    }
}

bool sweep_run(Pool *pool, const Plan *plan, const SweepOptions *options, Sweep *sweep,
               Problem *problem) {
    *sweep = (Sweep){.outcomes = pool_allocate(pool, plan->runs.count, sizeof(Outcome))};
    /* The plan's JSON stays in the pool. Freeing it would leave holes all over the heap, and every
     * forked run would have to copy the pages of those that it fills. */
    if (!store_create(pool, options->folder, plan_to_json(pool, plan), problem)) {
        return false;
    }
    Progress progress = {
        pool, plan, options, sweep, problem, trials_plan(pool, plan), .going_on = true};
    find_wanted(&progress);
    /* With nothing left to run, it costs nothing to write the rest of the report first. */
    for (size_t i = 0; progress.wanted.count > 0 && i < plan->runs.count; i++) {
        if (!check_quantities(&progress, i)) {
            return false;
        }
    }
    show(&progress, 0);
    jobs_run(&(Jobs){progress.wanted.count, &progress, do_run, finish_run}, options->parallel_runs);
    if (sweep->made < progress.wanted.count) {
        show(&progress, progress.wanted.count);
    }
    return progress.going_on;
}
