/* The virtual machine of one CE. It runs a stack until something needs the layers above. */
#pragma once

#include "interp/vm/stack.h"

/* A primitive returns this when it has itself set the top frame, or taken the stack away. */
#define TRANSFER UNBOUND

struct Vm {
    Context cx; /* First, so that a primitive can get from its context to the VM. */
    Stack *stack;
    const Site *site; /* Of the call that a slow path is making: a tail call leaves no frame. */
    bool solo;        /* Nobody can interrupt the running process; see ce_cycles_until_yield. */
    bool eager;       /* Its futures are not to run in place, even under `lazy`. */
    const _Atomic uint32_t *idle_ces;
    uint64_t futures;
    uint64_t unsettled_futures; /* Lazy ones, made since the clock was brought up to date. */
    Cycles poll_at;             /* When the layers above want a poll, whatever the allowance. */
    Cycles granted; /* What the budget was when the CE's clock was last brought up to date. */
    Cycles word_memory;
    Budget flonum_price;
    Budget hit_price;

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
