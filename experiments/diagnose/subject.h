/* A run that can be repeated, on its own machine or on a changed one. Every repetition gets the
 * same standard input. None prints anything, or changes a file of the user's. */
#pragma once

#include "experiments/replay/recording.h"
#include "interp/run.h"

typedef struct {
    RunRequest request;   /* Its machine is the subject's own. */
    Recording *recording; /* Answers the program's requests to the host; NULL for the real host. */
    size_t most_jobs;     /* 0 for one on each of the host's cores. */
    Buffer input;
    bool
        knows_input; /* If not, the next observed run reads `request.input_fd`, and keeps a copy. */
} Subject;

/* What `request` or `recording` points to must outlive the subject. */
Subject subject_of_program(RunRequest request);
Subject subject_of_recording(Recording *recording, const Machine *machine);
void subject_free(Subject *subject);

/* How one repetition differs from the subject. */
typedef struct {
    const Machine *machine;
    Cycles max_cycles;
    const ProfileOptions *profile; /* May be NULL. */
} Repetition;

void subject_run(const Subject *subject, Repetition repetition, RunResult *result);

/* Runs it with a profile whose lines have their share of the span. Returns the analysis that its
 * trace would have had, or NULL if the host failed. */
json_t *subject_observe(Subject *subject, const Machine *machine, Cycles max_cycles,
                        RunResult *result);

/* How many repetitions may go on at once, in forked OS processes. */
size_t subject_most_jobs(const Subject *subject);

/* Appends the text of the program or of a file that it loaded. Returns false if there is none. */
bool subject_source(const Subject *subject, const char *file, Buffer *text);
