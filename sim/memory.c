/* Flat memory: every word is equally far from every CE, and accesses never queue. */
#include "sim/state.h"

Cycles memory_reference_cycles(const Machine *machine) {
    return machine->memory_latency;
}

bool memory_is_watched(const Machine *machine) {
    return machine->quantum == 0;
}

void ce_access(Ce *ce, uint64_t address, size_t words, Access access) {
    (void)address;
    (void)access;
    ce_charge(ce, ACTIVITY_MEMORY, (Cycles)words * ce->sim->machine.memory_latency);
}
