/* The first shard's plan says which runs there are. Each is then looked for in every shard. */
#include "experiments/sweep/merge.h"

#include <inttypes.h>
#include <string.h>

#include "experiments/plan/plan_file.h"
#include "experiments/sweep/store.h"

enum {
    MAX_LISTED_FAULTS = 20
};

static void note_fault(Merge *merge, size_t index, bool is_missing) {
    merge->missing += is_missing;
    merge->mismatched += !is_missing;
    if (merge->missing + merge->mismatched <= MAX_LISTED_FAULTS) {
        buffer_append_text(&merge->faults, is_missing ? "missing\t" : "mismatched\t");
        planned_run_describe(&merge->faults, &merge->plan.runs.items[index], index);
    }
}

static bool read_plan(Pool *pool, const char *shard, json_t *json, Plan *plan, Problem *problem) {
    return plan_from_json(pool, pool_json(pool, json), plan) ||
           problem_set(problem, STATUS_USAGE,
                       "%s: not the folder of a sweep: points/plan.json is missing or damaged",
                       shard);
}

static bool refuse_plan(Merge *merge, const char *first, const char *shard, const Plan *other,
                        Problem *problem) {
    if (plan_model(&merge->plan) != plan_model(other)) {
        return problem_set(problem, STATUS_USAGE,
                           "%s is from model %" PRId64 " and %s from model %" PRId64
                           ", whose cycle counts cannot be mixed; make all the shards with one "
                           "version of paisim",
                           first, plan_model(&merge->plan), shard, plan_model(other));
    }
    for (size_t i = 0; i < merge->plan.runs.count; i++) {
        if (i >= other->runs.count ||
            strcmp(other->runs.items[i].key, merge->plan.runs.items[i].key) != 0) {
            note_fault(merge, i, false);
        }
    }
    return problem_set(
        problem, STATUS_USAGE,
        "%s and %s are shards of different sweeps: their commands, experiment files, "
        "programs, machines or versions of paisim differ\n  %s\n  %s",
        first, shard, merge->plan.report.command, other->report.command);
}

static bool read_plans(Pool *pool, const char *const *shards, size_t count, Merge *merge,
                       Problem *problem) {
    json_t *first = store_read(shards[0], "plan");
    if (!read_plan(pool, shards[0], first, &merge->plan, problem)) {
        return false;
    }
    for (size_t i = 1; i < count; i++) {
        json_t *json = store_read(shards[i], "plan");
        if (!json_equal(json, first)) {
            Plan other;
            return read_plan(pool, shards[i], json, &other, problem) &&
                   refuse_plan(merge, shards[0], shards[i], &other, problem);
        }
        json_decref(json);
    }
    return true;
}

static const char *remedy(Pool *pool, const Plan *plan) {
    return plan_model(plan) == MODEL_VERSION
               ? "run their shards again"
               : pool_format(pool,
                             "they are from model %" PRId64 " and this is model %d, so run their "
                             "shards again with the paisim that made them, or all shards with "
                             "this one",
                             plan_model(plan), MODEL_VERSION);
}

bool merge_read(Pool *pool, const char *const *shards, size_t count, Merge *merge,
                Problem *problem) {
    if (!read_plans(pool, shards, count, merge, problem)) {
        return false;
    }
    const size_t run_count = merge->plan.runs.count;
    merge->outcomes = pool_allocate(pool, run_count, sizeof(Outcome));
    json_t *inputs = pool_json(pool, json_object());
    for (size_t run = 0; run < run_count; run++) {
        Outcome *kept = &merge->outcomes[run];
        bool agree = true;
        for (size_t i = 0; i < count; i++) {
            const Outcome found =
                outcome_from_json(store_read(shards[i], merge->plan.runs.items[run].key));
            if (found.json != NULL) {
                agree =
                    agree && outcomes_agree(kept, &found) && outcome_inputs_agree(&found, inputs);
                const bool is_fuller = found.diagnosis != NULL || kept->diagnosis == NULL;
                json_decref(is_fuller ? kept->json : found.json);
                *kept = is_fuller ? found : *kept;
            }
        }
        pool_json(pool, kept->json);
        if (kept->json == NULL || !agree) {
            note_fault(merge, run, kept->json == NULL);
        }
    }
    return merge->missing + merge->mismatched == 0 ||
           problem_set(problem, STATUS_USAGE,
                       "of %zu runs, %zu missing and %zu mismatched (with another result, or other "
                       "input files); %s",
                       run_count, merge->missing, merge->mismatched, remedy(pool, &merge->plan));
}

bool merge_save(Pool *pool, const Merge *merge, const char *folder, Problem *problem) {
    bool saved = store_create(pool, folder, plan_to_json(pool, &merge->plan), problem);
    for (size_t i = 0; saved && i < merge->plan.runs.count; i++) {
        saved =
            store_write(folder, merge->plan.runs.items[i].key, merge->outcomes[i].json, problem);
    }
    return saved;
}
