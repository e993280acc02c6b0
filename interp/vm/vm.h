/* The virtual machine of one CE. It runs a stack until it must poll, the stack's last frame
 * returns, or a primitive switches processes. It knows nothing of processes itself: interp/worker
 * calls it and acts on its Exit. Whenever it has exited, the CE's clock is up to date. */
#pragma once

#include "interp/vm/stack.h"

/* A primitive returns this when it has itself set the top frame, or taken the stack away. */
#define TRANSFER UNBOUND

struct Vm {
    Context cx; /* First, so that a primitive can get from its context to the VM. */
    Stack *stack;
    const Site *site; /* Of a slow path's call, for errors: a tail call leaves no frame. */
    bool solo;        /* Nobody can interrupt the running process; see ce_cycles_until_yield. */
    bool eager;       /* Its futures must become processes at once, whatever the policy. */
    const _Atomic uint32_t *idle_ces;
    uint64_t futures;
    uint64_t unsettled_futures; /* Lazy ones, made since the clock was brought up to date. */
    Cycles poll_at;             /* The runtime's next deadline, or CYCLES_NEVER. */
    Cycles granted;     /* What the budget was when the CE's clock was last brought up to date. */
    Cycles word_memory; /* The memory cycles of one reference. */
    double free_list_share; /* Of a step's memory cycles, those with the free list's lock. */
    Budget flonum_price;    /* Of allocating a flonum. */
    Budget hit_price;       /* Of an access that hits the nearest cache. */
    const Value *heap_base; /* A copy, which saves each probe two loads. */
    uint64_t probed;        /* The address for vm_probe_further. */

    /* For line_meter.h. */
    struct LineContext *line; /* NULL unless the run follows lines. */
    Budget line_began;        /* The budget, less what was pending, when it came to that line. */
    uint64_t metered_futures; /* Those of `unsettled_futures` that a line has been given. */

    /* The registers, across EXIT_CONTINUE. */
    const Instruction *pc;
    Value *fp;
    Budget budget;
};

void vm_create(Vm *vm, World *world, Ce *ce);

/* Goes on from the stack's top frame. It never returns EXIT_CONTINUE, and may unwind. */
Exit vm_execute(Vm *vm);

static inline Vm *context_vm(Context *cx) {
    return (Vm *)cx;
}
