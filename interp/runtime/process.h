/* A PaiLisp process. Its struct lies in the arena, outside the heap, and is reused once the
 * process has ended. So whatever may outlive a process keeps its id beside the pointer, and
 * compares the two before use.
 *
 * A Process changes only inside ordered operations, except for its stack and dynamic state,
 * which belong to the CE that runs it. interp/process/lifecycle.h shows how its state changes. */
#pragma once

#include "interp/vm/stack.h"

typedef enum {
    PROCESS_MAIN,
    PROCESS_SPAWNED,
    PROCESS_FUTURE,
    PROCESS_CHILD,  /* An operand of pcall, par-or or another construct with a Join. */
    PROCESS_BODY,   /* One call of an exclusive closure. */
    PROCESS_THREAD, /* Started by thread-start! of SRFI 18. */
} ProcessKind;

typedef enum {
    PROCESS_READY,
    PROCESS_RUNNING,
    PROCESS_WAITING,
} ProcessState;

typedef enum {
    WAIT_SUSPENDED,
    WAIT_FUTURE,
    WAIT_JOIN,
    WAIT_CLOSURE, /* To enter an exclusive closure. */
    WAIT_BODY,    /* For the body of the exclusive closure that it called. */
    WAIT_CVAR,
    WAIT_REENTRY, /* To get back the closure that it released in order to wait. */
    WAIT_PROMISE,
    WAIT_LINK,
    WAIT_THREAD, /* These five are for SRFI 18. */
    WAIT_MUTEX,
    WAIT_CONDITION,
    WAIT_SLEEP,
    WAIT_YIELD, /* For its new threads to have their first turn. */
} WaitReason;

enum {
    NO_PROCESS = EVENT_ABSENT
};

/* What a continuation restores besides the stack. Code in interp/lib sets all of it. */
typedef struct {
    Value handlers;
    Value winds;
    Value parameters;
    Value priority; /* A fixnum, for the processes made here. */
    Value critical; /* A fixnum: how many critical regions it is inside. */
} DynamicState;

/* How far the timer's handler has got, if it is a dispatcher. See interp/process/interrupts.c. */
typedef enum {
    DISPATCH_NONE,
    DISPATCH_BEGUN,
    DISPATCH_LEFT_HANDLER,
} Dispatch;

/* What becomes of a kill or a redirection that finds the process in a critical region. */
typedef enum {
    DEFERRAL_NONE,
    DEFERRAL_WAITING,
    DEFERRAL_OVER,
} Deferral;

typedef struct {
    Cycles period; /* 0 for none. */
    Cycles due_at; /* During a dispatch: when to look at it again. */
    bool running;  /* False from when it goes off until its handler returns. */
    Dispatch dispatch;
    Cycles collected; /* During a dispatch: the CE's time in the collector, when last looked at. */
    Value handler;
} Timer;

/* The time at which a wait ends by itself. See interp/process/alarms.h. */
typedef struct {
    Cycles time;
    struct Process *next;
    struct Process **link; /* What points to this process, or NULL if no alarm is set. */
} Alarm;

/* The tree of who made whom. It is kept only when `scheduler.kill` is `descendants`. */
typedef struct {
    struct Process *parent;
    struct Process *youngest_child;
    struct Process *older_sibling;
    struct Process *younger_sibling;
} Family;

typedef struct Process {
    int64_t id; /* NO_PROCESS once it has ended. */
    ProcessKind kind;
    ProcessState state;
    WaitReason reason;
    uint32_t ce; /* Where it runs, or last ran. */
    Stack stack;
    DynamicState dynamic;
    Timer timer;
    Value link_handler; /* 0 unless it listens to a CE's links. */

    Value result_to; /* Its future or join, or #f. */
    size_t index;    /* Among the children of that join. */
    Value waits_on;  /* A Waitable, or #f. */
    Value call;      /* Queued at an exclusive closure: the call's join. At a mutex: the owner. */
    Value requests;  /* A list of (continuation . value): redirections not yet taken. */
    Value last_request;
    Value claims;   /* The promises that it is evaluating. */
    Value reraised; /* The failure of another process that it last raised, or #f. */

    uint32_t measuring; /* How many `measure` forms it is inside. */
    bool started;
    bool has_foreign_frames; /* It has taken over frames of another process, by call/sc. */
    bool killed;             /* It is killed, but ends only when its CE next polls. */
    bool must_split;         /* An operand that runs in place on its stack is no longer wanted. */
    bool redirecting;        /* Running dynamic-wind thunks on its way to a request. */
    bool ending;             /* It has taken a request that ends it, so later ones are void. */
    bool exiting;            /* It waits for a process that has called `exit`. */
    bool interruptible;      /* Others may well kill or redirect it. */
    Deferral deferral;
    Cycles busy_until; /* When the last kernel operation on it ended. */
    uint64_t random_state;
    int32_t bound_to; /* The only CE that may run it, or NOWHERE. */
    Position made_at;
    struct Process *maker; /* NULL for the main process. */
    int64_t maker_id;
    Family family;

    int64_t priority;
    uint64_t arrival;           /* When it became ready, as a count over all queues. */
    size_t heap_index;          /* In the priority queue. */
    struct RunQueue *run_queue; /* The one it is in, or NULL. */
    struct Process *next;       /* In a run queue, a queue of waiters or the free list. */
    struct Process *previous;
    struct Census *census; /* The list of live processes that it is in. */
    struct Process *older;
    struct Process *younger;

    Value thread;         /* Its handle for SRFI 18, or #f. */
    uint32_t new_threads; /* How many of those that it started are in their first turn. */
    bool in_first_turn;   /* It is a thread that has not yet waited, yielded or used up a slice. */
    Alarm alarm;
} Process;

static inline bool is_critical(const Process *process) {
    return process->dynamic.critical != make_fixnum(0);
}

/* What an observer keeps with a process. The notes lie just after the Process itself. */
static inline void *process_note(Process *process, const Observer *observer) {
    return (char *)(process + 1) + observer->note_offset;
}

/* The first members of every heap object that processes can wait for. */
typedef struct {
    Header header;
    ProcessQueue waiters;
    SimLock lock;
} Waitable;

typedef struct {
    Waitable waitable;
    Process *claimant; /* The one process that may evaluate it now. Its claim ends with it. */
    Value state;       /* Defined by interp/lib/core/promises.scm. */
} Promise;

static inline Waitable *as_waitable(Value value) {
    return untag(value, tag_of(value));
}

/* A hint to the host's cache. It changes no result. */
static inline void prefetch_process(const Process *process) {
    for (size_t offset = 0; process != NULL && offset < sizeof *process; offset += 64) {
        __builtin_prefetch((const char *)process + offset, 1);
        __asm__ volatile(""); /* gcc drops a function that only prefetches. */
    }
}

/* The same for the first process that waits for this one's future. */
static inline void prefetch_waiter(const Process *process) {
    if (is_future(process->result_to)) {
        prefetch_process(as_future(process->result_to)->waiters.first);
    }
}

void queue_append(ProcessQueue *queue, Process *process);
void queue_remove(ProcessQueue *queue, Process *process);

void family_adopt(Process *parent, Process *child);

/* Takes a process out of its parent's children, and orphans its own. */
void family_leave(Process *process);
