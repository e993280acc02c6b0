/* Each rerun is a job, whose answer is a small JSON object. */
#include "experiments/diagnose/reruns.h"

#include <stdlib.h>

#include "experiments/diagnose/places.h"
#include "support/jobs.h"
#include "support/memory.h"
#include "traces/read/members.h"

typedef struct {
    Subject *subject;
    Rerun **wanted;
    size_t count;
    size_t done;
    Progress *progress;
} Batch;

static json_t *work(void *context, size_t job) {
    const Batch *batch = context;
    const Rerun *rerun = batch->wanted[job];
    json_t *answer = json_object();
    RunResult result;
    if (rerun->kind == RERUN_OBSERVED) {
        json_t *analysis =
            subject_observe(batch->subject, &rerun->machine, rerun->max_cycles, &result);
        if (analysis != NULL) {
            json_object_set_new(answer, "analysis", analysis);
            json_object_set_new(answer, "span_at", place_of_span(&result.profile));
        }
    } else {
        const ProfileOptions *profile = rerun->kind == RERUN_PROFILED ? &rerun->profile : NULL;
        subject_run(batch->subject, (Repetition){&rerun->machine, rerun->max_cycles, profile},
                    &result);
        if (profile != NULL) {
            json_object_set_new(answer, "memory", amounts_by_line(&result.profile, MOST_MEMORY));
        }
    }
    if (result.sim.problem.status == STATUS_OK) {
        set_count(answer, "cycles", cycles_max(result.measured_cycles, 1));
        set_count(answer, "idle", result.measured_idle);
    }
    run_result_free(&result);
    return answer;
}

static bool finish(void *context, size_t job, json_t *answer, const Problem *loss) {
    (void)loss;
    Batch *batch = context;
    Rerun *rerun = batch->wanted[job];
    rerun->cycles = json_integer_value(json_object_get(answer, "cycles"));
    rerun->idle = json_integer_value(json_object_get(answer, "idle"));
    rerun->details = answer;
    if (batch->progress != NULL) {
        batch->progress(++batch->done, batch->count);
    }
    return true;
}

void reruns_do(Subject *subject, Rerun *reruns, size_t count, Progress *progress) {
    Batch batch = {.subject = subject,
                   .wanted = (Rerun **)must_allocate(count + 1, sizeof(Rerun *)),
                   .progress = progress};
    for (size_t i = 0; i < count; i++) {
        if (reruns[i].wanted) {
            batch.wanted[batch.count++] = &reruns[i];
        }
    }
    if (progress != NULL && batch.count > 0) {
        progress(0, batch.count);
    }
    jobs_run(&(Jobs){batch.count, &batch, work, finish}, subject_most_jobs(subject));
    free((void *)batch.wanted);
}

void reruns_free(Rerun *reruns, size_t count) {
    for (size_t i = 0; i < count; i++) {
        json_decref(reruns[i].details);
    }
    free(reruns);
}

const json_t *rerun_memory_by_line(const Rerun *rerun) {
    return json_object_get(rerun->details, "memory");
}

json_t *rerun_analysis(const Rerun *rerun) {
    return rerun->cycles > 0 ? json_object_get(rerun->details, "analysis") : NULL;
}

json_t *rerun_place_of_span(const Rerun *rerun) {
    return json_object_get(rerun->details, "span_at");
}
