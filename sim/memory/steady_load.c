/* The server's windows reach only so far, and filling them all would be slow. So the load of a CE
 * that is far ahead is kept apart, as one span. */
#include "sim/memory/steady_load.h"

double queue_length_ahead(const SteadyLoad *load, const Ce *ce, const Arrival *arrival) {
    const Cycles time = arrival->settled;
    double length = 0;
    for (uint32_t id = 0; id < ce->sim->ce_count; id++) {
        const LoadAhead *ahead = &load->ahead[id];
        if (id != ce->id && ahead->from <= time && time <= ahead->until && ahead->until > 0) {
            length += ahead->residence / (double)(ahead->until - ahead->from);
        }
    }
    return length;
}

void add_load_ahead(SteadyLoad *load, const Ce *ce, const Arrival *arrival, double residence) {
    LoadAhead *ahead = &load->ahead[ce->id];
    if (ahead->until <= arrival->settled) {
        *ahead = (LoadAhead){.from = arrival->now};
    }
    ahead->until = ce->clock;
    ahead->residence += residence;
    load->ahead_until = cycles_max(load->ahead_until, ce->clock);
}
