/* Under `processes`, each CE's OS process waits on its own semaphore until another posts it.
 * Under `single`, the CEs are coroutines of one OS process. */
#include "sim/engine/handoff.h"

#include "sim/host/coroutine.h"
#include "support/waiting.h"

enum {
    /* Reading the clock would slow every hand-off, so only a sample is timed. */
    HANDOFFS_PER_SAMPLE = 61,
    /* After this long a CE sleeps, as waking it then adds little to its wait. */
    LONGEST_SPIN_NS = 200000,
};

static void switch_processes(Sim *sim, uint32_t from, uint32_t to) {
    sem_t *own = &sim->ces[from].go;
    const bool spins = atomic_load_explicit(&sim->spins_for_turn, memory_order_relaxed);
    sem_post(&sim->ces[to].go);
    if (!spins || !semaphore_spin(own, LONGEST_SPIN_NS)) {
        semaphore_wait(own);
    }
}

static bool is_sampled(const Sim *sim) {
    return atomic_load_explicit(&sim->handoffs, memory_order_relaxed) % HANDOFFS_PER_SAMPLE == 0;
}

void handoff(Sim *sim, uint32_t from, uint32_t to) {
    sim->turn_holder = to;
    /* There is one writer at a time, so it needs no atomic increment. */
    const uint64_t count = atomic_load_explicit(&sim->handoffs, memory_order_relaxed);
    atomic_store_explicit(&sim->handoffs, count + 1, memory_order_relaxed);
    if (is_sampled(sim)) {
        sim->handoff_began_ns = wall_ns();
    }
    if (sim->engine == ENGINE_SINGLE) {
        coroutine_switch(from, to);
    } else {
        switch_processes(sim, from, to);
    }
    if (is_sampled(sim)) {
        sim->handoff_ns += (wall_ns() - sim->handoff_began_ns) * HANDOFFS_PER_SAMPLE;
    }
}
