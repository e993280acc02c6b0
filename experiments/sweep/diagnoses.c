/* Each diagnosis is a job, so that one which crashes or exhausts the host's memory loses only
 * itself. Its reruns are jobs of its own, and get an equal share of the sweep's limit. */
#include "experiments/sweep/diagnoses.h"

#include "experiments/diagnose/diagnosis.h"
#include "experiments/sweep/measure.h"
#include "experiments/sweep/store.h"
#include "support/jobs.h"
#include "support/json_file.h"

typedef struct {
    const Plan *plan;
    const SweepOptions *options;
    Outcome *outcomes;
    RunIndices wanted; /* The run of each job. */
    DiagnosisCounts counts;
} Batch;

/* A failure of the host says nothing about the program, so it is marked to be tried again. */
static json_t *failed_diagnosis(const char *error, bool is_lost) {
    return json_pack("{so so*}", "error", json_file_string(error), "lost",
                     is_lost ? json_true() : NULL);
}

static json_t *diagnose_subject(Subject *subject, Cycles measured_cycles) {
    RunResult run;
    json_t *analysis =
        subject_observe(subject, subject->request.machine, subject->request.max_cycles, &run);
    json_t *diagnosis = NULL;
    if (run.sim.signal != 0 || run.sim.problem.status == STATUS_HOST) {
        diagnosis = failed_diagnosis(
            run.sim.signal != 0 ? "a rerun was ended by a signal" : run.sim.problem.text, true);
    } else if (analysis == NULL || run.sim.problem.status != STATUS_OK ||
               run.measured_cycles != measured_cycles) {
        diagnosis = failed_diagnosis("the program did not run the same way again", false);
    } else {
        diagnose(subject, &run, analysis, NULL);
        json_t *speedup = json_object_get(analysis, "speedup");
        diagnosis = json_is_number(speedup)
                        ? json_pack("{sO sO* sO*}", "speedup", speedup, "speedup_over_serial",
                                    json_object_get(analysis, "speedup_over_serial"), "scaling",
                                    json_object_get(analysis, "scaling"))
                        : failed_diagnosis("the rerun on one CE did not come to its end", false);
    }
    json_decref(analysis);
    run_result_free(&run);
    return diagnosis;
}

static json_t *work(void *context, size_t job) {
    const Batch *batch = context;
    const size_t index = batch->wanted.items[job];
    const size_t share = batch->options->parallel_runs / batch->wanted.count;
    Subject subject = subject_of_program(measure_request(&batch->plan->runs.items[index]));
    subject.knows_input = true; /* It is empty. */
    subject.most_jobs = share > 0 ? share : 1;
    json_t *diagnosis = diagnose_subject(&subject, batch->outcomes[index].measured_cycles);
    subject_free(&subject);
    return diagnosis;
}

static void show(const Batch *batch) {
    if (batch->options->show_progress != NULL && batch->wanted.count > 0) {
        batch->options->show_progress(batch->counts.made, batch->wanted.count);
    }
}

static bool finish(void *context, size_t job, json_t *answer, const Problem *loss) {
    Batch *batch = context;
    const size_t index = batch->wanted.items[job];
    Outcome *outcome = &batch->outcomes[index];
    outcome->diagnosis = answer != NULL ? answer : failed_diagnosis(loss->text, true);
    json_object_set_new(outcome->json, "diagnosis", outcome->diagnosis);
    if (json_object_get(outcome->diagnosis, "lost") == NULL) {
        /* If it cannot be saved, the next sweep makes it again. */
        Problem ignored;
        store_write(batch->options->folder, batch->plan->runs.items[index].key, outcome->json,
                    &ignored);
    }
    batch->counts.made++;
    show(batch);
    return true;
}

DiagnosisCounts sweep_diagnose(Pool *pool, const Plan *plan, const SweepOptions *options,
                               Outcome *outcomes) {
    Batch batch = {.plan = plan, .options = options, .outcomes = outcomes};
    for (size_t i = 0; i < plan->runs.count; i++) {
        if (!plan->runs.items[i].is_diagnosed || outcomes[i].stats == NULL) {
            continue;
        }
        if (outcomes[i].diagnosis != NULL) {
            batch.counts.reused++;
        } else {
            LIST_ADD(pool, batch.wanted, i);
        }
    }
    show(&batch);
    jobs_run(&(Jobs){batch.wanted.count, &batch, work, finish}, options->parallel_runs);
    return batch.counts;
}
