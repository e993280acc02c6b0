/* The memory time that the evaluator itself needs in each step of the program. */
#pragma once

#include "interp/config/machine.h"
#include "sim/ce.h"

/* How long a step has the free list's lock. Besides its price, that is a test-and-set, a miss on
 * the new cell, and the store that releases the lock. */
static inline Cycles free_list_cycles(const Machine *machine) {
    const Hardware *hardware = &machine->hardware;
    if (machine->cost_free_list == 0) {
        return 0;
    }
    return machine->cost_free_list + hardware->memory_test_and_set + hardware->memory_latency +
           memory_reference_cycles(hardware);
}

static inline Cycles step_memory_cycles(const Machine *machine) {
    return machine->cost_step_references * memory_reference_cycles(&machine->hardware) +
           free_list_cycles(machine);
}
