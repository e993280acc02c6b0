/* The server's windows reach only so far, and filling them all would be slow. So the load of a CE
 * that is far ahead is kept apart, as one span. */
#include "sim/memory/steady_load.h"

#include "sim/engine/state.h"

Arrival steady_arrival(const Ce *ce, uint32_t window_shift, Cycles now) {
    return (Arrival){
        .ce = ce->id,
        .window_shift = window_shift,
        .now = now,
        .settled = cycles_min(now, earliest_waiting(ce->sim)),
    };
}

double steady_queue_length(const SteadyLoad *load, const Ce *ce, const Arrival *arrival) {
    const Cycles time = arrival->settled;
    double length = 0;
    for (uint32_t id = 0; time <= load->ahead_until && id < ce->sim->ce_count; id++) {
        const LoadAhead *ahead = &load->ahead[id];
        if (id != ce->id && ahead->from <= time && time <= ahead->until && ahead->until > 0) {
            length += ahead->residence / (double)(ahead->until - ahead->from);
        }
    }
    return server_queue_length(&load->server, arrival) + length;
}

void steady_add_load(SteadyLoad *load, const Ce *ce, const Arrival *arrival, double residence) {
    if (ce->clock - arrival->settled <= (Cycles)(SERVER_WINDOWS / 4) << arrival->window_shift) {
        server_add_load(&load->server, arrival, arrival->now, ce->clock, residence);
        return;
    }
    LoadAhead *ahead = &load->ahead[ce->id];
    if (ahead->until <= arrival->settled) {
        *ahead = (LoadAhead){.from = arrival->now};
    }
    ahead->until = ce->clock;
    ahead->residence += residence;
    load->ahead_until = cycles_max(load->ahead_until, ce->clock);
}
