/* Under `processes`, each CE's OS process sleeps on its own semaphore until another posts it.
 * Under `single`, the CEs are coroutines of one OS process. */
#include "sim/engine/handoff.h"

#include "sim/host/coroutine.h"
#include "support/waiting.h"

/* Reading the clock costs more than a coroutine switch, so only a sample of those is timed. */
enum {
    SWITCHES_PER_SAMPLE = 509
};

void handoff(Sim *sim, uint32_t from, uint32_t to) {
    const bool single = sim->engine == ENGINE_SINGLE;
    sim->turn_holder = to;
    sim->handoffs++;
    sim->handoff_began_ns = !single || sim->handoffs % SWITCHES_PER_SAMPLE == 0 ? wall_ns() : 0;
    if (single) {
        coroutine_switch(from, to);
    } else {
        sem_post(&sim->ces[to].go);
        semaphore_wait(&sim->ces[from].go);
    }
    if (sim->handoff_began_ns != 0) {
        sim->handoff_ns += (wall_ns() - sim->handoff_began_ns) * (single ? SWITCHES_PER_SAMPLE : 1);
    }
}
