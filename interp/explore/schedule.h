/* A schedule fixes the order in which CEs act, in place of their clocks. It is what `paisim
 * explore` searches over and `--schedule` takes. (Which process a CE runs is a separate matter,
 * which interp/scheduler decides.)
 *
 * Such a run is a sequence of steps: each access to mutable data and each ordered operation is
 * one. Usually the CE that took the last step takes the next, for as long as it can. A schedule
 * lists the steps at which another CE does. */
#pragma once

#include "interp/config/machine.h"
#include "interp/object/observer.h"
#include "sim/turn_chooser.h"
#include "support/buffer.h"

enum {
    MAX_STEPS = 200000,
    STEP_TEXT_BYTES = 160,
};

typedef struct {
    uint32_t step;
    uint32_t ce;
} Turn;

typedef struct {
    uint64_t state; /* A hash of all that the rest of the run depends on, before the step. */
    uint64_t site;  /* Stands for the instruction, and is the same in every run. */
    uint64_t address;
    uint64_t words;
    int64_t pid;
    CeSet choices; /* The CEs that could have stepped, and were not spinning. */
    StepKind kind;
    uint32_t ce;
    uint32_t usual_ce;
    bool preemptive;            /* Choosing another CE would preempt the usual one. */
    char text[STEP_TEXT_BYTES]; /* Only if the log asks for it. */
} LoggedStep;

/* It is written by the run's own OS process, so it must be shared memory. */
typedef struct {
    bool wants_text;
    bool collected;    /* Objects moved, so equal addresses do not mean the same place. */
    bool hurried;      /* A CE was preempted for running too long. */
    bool short_of_ces; /* A process had to wait for a CE. */
    size_t count;
    LoggedStep steps[MAX_STEPS];
} StepLog;

/* Each CE has a random priority, and at `changes` random steps below `steps` the running CE drops
 * to the lowest: the probabilistic concurrency testing of Burckhardt and others (2010). */
typedef struct {
    uint64_t seed;
    uint32_t changes;
    uint32_t steps;
} RandomPriorities;

/* What a search adds to a run. */
typedef struct {
    StepLog *log;
    const RandomPriorities *random; /* NULL to follow the schedule. */
} Search;

/* Reads "STEP:CE,STEP:CE,..." or "default" into an array of Turn. Fails with STATUS_USAGE. */
bool schedule_parse(const char *text, Buffer *turns, Problem *problem);
void schedule_format(Buffer *text, const Turn *turns, size_t count);

/* Whether a program's text imports (sicp). */
bool uses_textbook_library(const char *text, size_t length);

/* Turns off whatever would let the clocks, rather than the schedule, bear on a run. */
void schedule_prepare_machine(Machine *machine, const char *text, size_t length);
