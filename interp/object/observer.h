/* The one way in which tools watch a run. The trace recorder, the follower of a schedule and the
 * REPL are all observers. Observing takes no simulated time, and when nobody observes, each place
 * that reports costs the host one test.
 *
 * To measure something new, fill in an Observer with the callbacks that you need and pass it to
 * world_add_observer in interp/run.c. Callbacks run on the CE concerned, which may be an OS process
 * of its own, so the observer and its data belong in the arena. In any callback, `cx->ce->spent`
 * says what that CE has been charged so far. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "traces/format/event.h"

typedef struct Context Context;
typedef struct Observer Observer;
struct Process;

typedef enum {
    STEP_READ,
    STEP_WRITE,
    STEP_ORDERED,  /* An ordered operation that is none of the other kinds. */
    STEP_CREATION, /* An ordered operation that only makes a process. */
    STEP_YIELD,    /* The process has computed for a long time, and lets others catch up. */
} StepKind;

/* Something that a process is about to do, whose order among processes can matter. */
typedef struct {
    StepKind kind;
    uint64_t address; /* For a read or a write: the simulated address of its first word. */
    size_t words;
    bool atomic; /* The words are those of an atomic object. */
} Step;

/* Any callback may be NULL. */
struct Observer {
    /* A process event or a synchronisation, of a kind in traces/format/events.def. Its time and CE
     * are not filled in. `here` says that it happens at the running process's place in the source.
     */
    void (*on_event)(Observer *self, Context *cx, const Event *event, bool here);

    /* The running process is about to wait for its turn to take a step. Atomics are always
     * reported, and other reads and writes when the machine orders them, which is at a quantum of
     * 0. */
    void (*on_step)(Observer *self, Context *cx, Step step);

    /* A process has been made, so its note can be filled in. The main process has no parent. */
    void (*on_new_process)(Observer *self, struct Process *process, struct Process *parent);

    /* The VM has brought the CE's accounts up to date, or is about to run on from them. It says so
     * only while it meters lines; see interp/vm/line_meter.h. */
    void (*on_charges)(Observer *self, Context *cx);

    /* The running process has taken this many words of the heap, to allocate from. */
    void (*on_allocation)(Observer *self, Context *cx, size_t words);

    /* The size of the note that the observer keeps with each process; see process_note. */
    size_t note_bytes;

    /* Set by world_add_observer. */
    size_t note_offset;
    Observer *next;
};

/* The observers of a run. It does not change once the CEs have started. */
typedef struct {
    Observer *first;
    bool want_events;
    bool want_steps;
    size_t note_bytes; /* Of all their notes together. */
} Observers;
