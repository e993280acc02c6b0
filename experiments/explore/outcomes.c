/* Each run is a fresh OS process. It leaves its steps in a shared StepLog, and its output in a
 * file in memory, both of which the next run overwrites. */
#include "experiments/explore/outcomes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/memory.h"
#include "support/word_map.h"

enum {
    MAX_SHORTENING_RUNS = 200
};

bool trials_open(Trials *trials, const RunRequest *request, const Buffer *input) {
    *trials = (Trials){.request = *request};
    trials->request.input_fd = memfd_create("paisim-input", MFD_CLOEXEC);
    trials->request.output_fd = memfd_create("paisim-output", MFD_CLOEXEC);
    trials->log = mmap(NULL, sizeof(StepLog), PROT_READ | PROT_WRITE,
                       MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (trials->request.input_fd < 0 || trials->request.output_fd < 0 ||
        trials->log == MAP_FAILED ||
        write(trials->request.input_fd, buffer_text(input), input->length) !=
            (ssize_t)input->length) {
        return problem_set(&trials->problem, STATUS_HOST, "cannot set up a search: %s",
                           strerror(errno));
    }
    trials->request.error_fd = -1;
    trials->request.spares_files = true;
    return true;
}

static void outcome_free(Outcome *outcome) {
    free(outcome->message);
    buffer_free(&outcome->output);
    buffer_free(&outcome->turns);
}

void trials_close(Trials *trials) {
    for (size_t i = 0; i < trials->outcome_count; i++) {
        outcome_free(&trials->outcomes[i]);
    }
    free(trials->outcomes);
    buffer_free(&trials->warnings);
    munmap(trials->log, sizeof(StepLog));
    close(trials->request.input_fd);
    close(trials->request.output_fd);
}

static uint64_t hash_text(uint64_t hash, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        hash = hash_combine(hash, (uint8_t)text[i]);
    }
    return hash;
}

/* Only the first line of a message counts, because the rest names processes and CEs, which vary.
 * A deadlock adds the source positions at which processes are stuck, summed so that their order
 * does not matter. */
static uint64_t outcome_key(const Outcome *outcome) {
    uint64_t key =
        hash_text((uint64_t)outcome->exit_code, outcome->output.bytes, outcome->output.length);
    const char *line = outcome->message;
    key = hash_text(hash_combine(key, outcome->status), line, strcspn(line, "\n"));
    while (outcome->status == STATUS_DEADLOCK && (line = strchr(line, '\n')) != NULL) {
        const char *end = strstr(++line, ": process ");
        key += hash_text(0, line, end != NULL ? (size_t)(end - line) : 0);
    }
    return key;
}

static void take_output(const Trials *trials, Buffer *output) {
    char block[4096];
    ssize_t count = 0;
    while ((count = pread(trials->request.output_fd, block, sizeof block, (off_t)output->length)) >
           0) {
        buffer_append(output, block, (size_t)count);
    }
}

/* The schedule that the run really followed, which for a random run is not known before. */
static void take_turns(const StepLog *log, Buffer *turns) {
    for (size_t i = 0; i < log->count; i++) {
        if (log->steps[i].ce != log->steps[i].usual_ce) {
            const Turn turn = {(uint32_t)i, log->steps[i].ce};
            buffer_append(turns, &turn, sizeof turn);
        }
    }
}

/* The caller frees the outcome, even if the search must stop. */
static bool run_once(Trials *trials, const Buffer *turns, const RandomPriorities *random,
                     Outcome *outcome) {
    *outcome = (Outcome){0};
    if (lseek(trials->request.input_fd, 0, SEEK_SET) < 0 ||
        lseek(trials->request.output_fd, 0, SEEK_SET) < 0 ||
        ftruncate(trials->request.output_fd, 0) < 0) {
        return problem_set(&trials->problem, STATUS_HOST, "cannot start another run: %s",
                           strerror(errno));
    }
    StepLog *log = trials->log;
    log->count = 0;
    log->collected = false;
    Buffer schedule = {0};
    schedule_format(&schedule, (const void *)turns->bytes, turns->length / sizeof(Turn));
    RunRequest request = trials->request;
    request.schedule = buffer_text(&schedule);
    request.search = &(Search){log, random};
    RunResult *result = must_allocate(1, sizeof *result);
    run_program(&request, result);

    outcome->status = result->sim.problem.status;
    outcome->exit_code = result->exit_code;
    outcome->message = must_copy_text(outcome->status != STATUS_OK ? result->sim.problem.text : "");
    take_output(trials, &outcome->output);
    take_turns(log, &outcome->turns);
    outcome->key = outcome_key(outcome);
    if (request.trace_path != NULL) {
        buffer_append_text(&trials->warnings, buffer_text(&result->warnings));
    }
    trials->signal = result->sim.signal;
    if (outcome->status == STATUS_HOST) {
        trials->problem = result->sim.problem;
    }
    run_result_free(result);
    free(result);
    buffer_free(&schedule);
    return outcome->status != STATUS_HOST;
}

bool trials_try(Trials *trials, const Buffer *turns, const RandomPriorities *random) {
    Outcome outcome;
    if (!run_once(trials, turns, random, &outcome)) {
        outcome_free(&outcome);
        return false;
    }
    trials->runs++;
    for (size_t i = 0; i < trials->outcome_count; i++) {
        if (trials->outcomes[i].key == outcome.key) {
            trials->outcomes[i].runs++;
            outcome_free(&outcome);
            return true;
        }
    }
    outcome.runs = 1;
    trials->fault_count += is_fault(&outcome);
    trials->outcomes = must_resize(trials->outcomes, trials->outcome_count + 1, sizeof outcome);
    trials->outcomes[trials->outcome_count++] = outcome;
    return true;
}

void trials_shorten(Trials *trials, size_t index) {
    Outcome *best = &trials->outcomes[index];
    size_t dropped = best->turns.length / sizeof(Turn);
    for (int runs = 0; dropped > 0 && runs < MAX_SHORTENING_RUNS; runs++) {
        const size_t start = --dropped * sizeof(Turn);
        Buffer turns = {0};
        buffer_append(&turns, best->turns.bytes, start);
        buffer_append(&turns, best->turns.bytes + start + sizeof(Turn),
                      best->turns.length - start - sizeof(Turn));
        Outcome outcome;
        const bool ran = run_once(trials, &turns, NULL, &outcome);
        buffer_free(&turns);
        if (ran && outcome.key == best->key && outcome.turns.length < best->turns.length) {
            outcome.runs = best->runs;
            outcome_free(best);
            *best = outcome;
            dropped = best->turns.length / sizeof(Turn);
        } else {
            outcome_free(&outcome);
        }
        if (!ran) {
            return;
        }
    }
}

bool trials_repeat(Trials *trials, const Outcome *outcome, const char *trace_path) {
    Outcome again;
    trials->log->wants_text = true;
    trials->request.trace_path = trace_path;
    const bool ran = run_once(trials, &outcome->turns, NULL, &again);
    trials->request.trace_path = NULL;
    trials->log->wants_text = false;
    outcome_free(&again);
    return ran;
}
