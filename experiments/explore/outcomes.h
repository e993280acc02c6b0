/* Runs a program under one schedule after another, and keeps the distinct ways in which it ends. */
#pragma once

#include "interp/run.h"

typedef struct {
    uint64_t key;
    Status status;
    int exit_code;
    char *message;
    Buffer output;
    Buffer turns; /* The schedule that first gave it. */
    uint64_t runs;
} Outcome;

typedef struct {
    RunRequest request;
    StepLog *log; /* Of the last run. */
    int input_fd;
    int output_fd;
    uint64_t runs;
    Outcome *outcomes;
    size_t outcome_count;
    Problem problem; /* Why the search cannot go on; STATUS_OK if it can. */
    int signal;
} Trials;

/* `input` is the standard input of every run. */
bool trials_open(Trials *trials, const RunRequest *request, const Buffer *input);
void trials_close(Trials *trials);

/* Runs once, by `turns` or else by `random`, and notes the outcome. Returns false when the search
 * must stop. */
bool trials_try(Trials *trials, const Buffer *turns, const RandomPriorities *random);

/* Drops as many turns from an outcome's schedule as it can do without. */
void trials_shorten(Trials *trials, size_t index);

/* Runs an outcome's schedule again, with the steps' texts in the log and perhaps a trace. */
bool trials_repeat(Trials *trials, const Outcome *outcome, const char *trace_path);

static inline bool is_fault(const Outcome *outcome) {
    return outcome->exit_code != 0;
}
