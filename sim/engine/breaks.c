/* A break comes from outside the simulation, so it uses atomic flags and no ordered operation. */
#include "sim/breaks.h"

#include "sim/engine/state.h"
#include "support/waiting.h"

#define PATIENCE_NS (3 * NS_PER_SECOND)

bool break_is_pending(const Sim *sim) {
    return atomic_load(&sim->break_pending);
}

void break_answer(Sim *sim) {
    atomic_store(&sim->break_pending, false);
}

bool break_request(Sim *sim) {
    if (atomic_exchange(&sim->break_pending, true)) {
        return wall_ns() - sim->break_requested_ns < PATIENCE_NS;
    }
    sim->break_requested_ns = wall_ns();
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        atomic_store(&sim->ces[id].ce.interrupted, true);
    }
    return true;
}
