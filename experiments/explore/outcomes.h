/* Runs a program under one schedule after another, and keeps its distinct outcomes. An outcome is
 * the output together with the ending. A schedule is held as a Buffer of Turn. */
#pragma once

#include "interp/run.h"

typedef struct {
    uint64_t key; /* A hash; equal keys are taken for one outcome. */
    Status status;
    int exit_code;
    char *message;
    Buffer output;
    Buffer turns; /* The schedule that first gave it. */
    uint64_t runs;
} Outcome;

typedef struct {
    RunRequest request; /* Its input and output are files in memory. */
    StepLog *log;       /* Of the last run. */
    uint64_t runs;
    Outcome *outcomes;
    size_t outcome_count;
    size_t fault_count; /* Of the outcomes. */
    Problem problem;    /* Why the search cannot go on; STATUS_OK if it can. */
    Buffer warnings;    /* Of the run that was traced. */
    int signal;         /* One that ended the last run from outside, or 0. */
} Trials;

/* `input` is the standard input of every run. */
bool trials_open(Trials *trials, const RunRequest *request, const Buffer *input);
void trials_close(Trials *trials);

/* Runs once, by `turns` or else by `random`, and notes the outcome. Returns false when the search
 * must stop. */
bool trials_try(Trials *trials, const Buffer *turns, const RandomPriorities *random);

/* Drops turns from an outcome's schedule, one at a time, as long as the outcome stays the same. */
void trials_shorten(Trials *trials, size_t index);

/* Runs an outcome's schedule again, with the steps' texts in the log and perhaps a trace. */
bool trials_repeat(Trials *trials, const Outcome *outcome, const char *trace_path);

static inline bool is_fault(const Outcome *outcome) {
    return outcome->exit_code != 0;
}
