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

#include "interp/object/value.h"
#include "sim/ce.h"
#include "traces/format/event.h"

typedef struct Context Context;
typedef struct Observer Observer;
struct Process;

typedef enum {
    STEP_READ,
    STEP_WRITE,
    STEP_ORDERED,  /* An ordered operation that is none of the other kinds. */
    STEP_CREATION, /* An ordered operation that only makes a process. */
    STEP_JOINING,  /* One that joins processes, in an order that the program cannot see. */
    STEP_YIELD,    /* The process has computed for a long time, and lets others catch up. */
} StepKind;

/* Something that a process is about to do, whose order among processes can matter. */
typedef struct {
    StepKind kind;
    uint64_t address; /* For a read or a write: the simulated address of its first word. */
    size_t words;
    bool atomic; /* The words are those of an atomic object. */
} Step;

typedef enum {
    DATA_GLOBAL,
    DATA_LOCAL, /* A variable that is assigned, and so lies in a box. */
    DATA_FIELD, /* Of a record. */
    DATA_ELEMENT,
} DataKind;

/* A read or a write that is about to take effect. */
typedef struct {
    DataKind kind;
    Access access;
    const void *start; /* In the heap; or a global variable's Cell. */
    size_t bytes;
    const struct Site *site; /* The instruction's, or NULL in a primitive. */
    Value name;              /* The variable's; or that of a built-in procedure that does it. */
    bool is_constant;        /* A read of a global variable that is written only once. */
} DataAccess;

typedef enum {
#define ORDERING(constant, name) constant,
#include "interp/object/orderings.def"
#undef ORDERING
} OrderKind;

/* Something that orders the accesses of one process with those of another. */
typedef struct {
    OrderKind kind;
    Value object;            /* What it goes through. #f stands for one object that all share. */
    struct Process *process; /* NULL for the running one. */
    bool declared;           /* By a library, with %order. */
} Ordering;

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

    /* These four are called only for the one observer that watches data, which must have them all;
     * see Context.watcher. An object is reported before it is filled in, and a collection between
     * its tracing and its sweeping. */
    void (*on_access)(Observer *self, Context *cx, const DataAccess *access);
    void (*on_ordering)(Observer *self, Context *cx, Ordering ordering);
    void (*on_object)(Observer *self, Context *cx, const Value *start);
    void (*on_collection)(Observer *self, Context *cx);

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
