/* What lies beyond the caches: distances, and waiting for the bus, a node or the banks. */
#include "sim/memory/traffic.h"

#include "sim/memory/system.h"

static uint32_t node_count(const Hardware *hardware) {
    return (uint32_t)((hardware->processors + hardware->ces_per_node - 1) / hardware->ces_per_node);
}

static uint32_t node_of(const Hardware *hardware, uint32_t ce) {
    return hardware->memory_model == MEMORY_NUMA ? ce / (uint32_t)hardware->ces_per_node : 0;
}

static uint32_t home_node(const Sim *sim, uint64_t address) {
    const Memory *memory = sim->memory;
    if (sim->hardware.memory_model != MEMORY_NUMA || memory->home_of == NULL) {
        return 0;
    }
    return node_of(&sim->hardware, memory->home_of(memory->homes, address));
}

/* Routers form a hypercube. A machine of two nodes has none: they are wired to each other. */
static Cycles latency(const Hardware *hardware, uint32_t from, uint32_t to) {
    if (from == to) {
        return hardware->memory_latency;
    }
    const uint32_t per_router = (uint32_t)hardware->nodes_per_router;
    const int routers = node_count(hardware) > 2
                            ? 1 + __builtin_popcount((from / per_router) ^ (to / per_router))
                            : 0;
    return hardware->memory_latency + hardware->memory_remote + routers * hardware->memory_hop;
}

static Server *server(Ce *ce, uint32_t index) {
    Memory *memory = ce->sim->memory;
    if (!memory->server_committed[index]) {
        memory_commit(ce, &memory->servers[index], sizeof(Server));
        memory->server_committed[index] = true;
    }
    return &memory->servers[index];
}

static Arrival arrival_at(const Ce *ce, Cycles time) {
    return (Arrival){
        .ce = ce->id,
        .window_shift = ce->sim->memory->window_shift,
        .now = time,
        .settled = cycles_min(time, earliest_waiting(ce->sim)),
    };
}

/* Charges the whole cycles of a wait, and carries the rest over to the next. */
static uint64_t charge_wait(Ce *ce, double wait) {
    CeCaches *caches = &ce->sim->memory->ce_caches[ce->id];
    caches->unpaid_wait += wait;
    const Cycles whole = (Cycles)caches->unpaid_wait;
    caches->unpaid_wait -= (double)whole;
    ce_charge(ce, ACTIVITY_MEMORY, whole);
    return (uint64_t)whole;
}

static void move_line(Ce *ce, uint32_t node) {
    Memory *memory = ce->sim->memory;
    const Arrival arrival = arrival_at(ce, ce->clock);
    Server *home = server(ce, node);
    ce_state(ce)->last_miss_at = ce->clock;
    const double wait = ce->sim->ce_count > 1 ? server_request(home, &arrival, memory->line_service)
                                              : server_book(home, &arrival, memory->line_service);
    if (wait > 0) {
        memory->counts.queueing_cycles += charge_wait(ce, wait);
    }
}

Cycles traffic_fetch(Ce *ce, uint64_t address) {
    Sim *sim = ce->sim;
    const uint32_t here = node_of(&sim->hardware, ce->id);
    const uint32_t home = home_node(sim, address);
    sim->memory->counts.local_accesses += here == home;
    sim->memory->counts.remote_accesses += here != home;
    move_line(ce, home);
    return latency(&sim->hardware, here, home);
}

void traffic_write_back(Ce *ce, uint64_t address) {
    ce->sim->memory->counts.write_backs++;
    move_line(ce, home_node(ce->sim, address));
}

/* The mean number of requests at the banks at this time from CEs that have since run far ahead. */
static double queue_length_ahead(const Ce *ce, Cycles time) {
    const Memory *memory = ce->sim->memory;
    double length = 0;
    for (uint32_t id = 0; time <= memory->loads_ahead_end && id < ce->sim->ce_count; id++) {
        const LoadSpan *load_ahead = &memory->ce_caches[id].load_ahead;
        if (id != ce->id && load_ahead->from <= time && time <= load_ahead->until &&
            load_ahead->until > 0) {
            length += load_ahead->residence / (double)(load_ahead->until - load_ahead->from);
        }
    }
    return length;
}

/* Records load as one span, since the server's windows reach only so far and filling them all
 * would be slow. */
static void add_load_ahead(Ce *ce, const Arrival *arrival, double residence) {
    Memory *memory = ce->sim->memory;
    LoadSpan *load_ahead = &memory->ce_caches[ce->id].load_ahead;
    if (load_ahead->until <= arrival->settled) {
        *load_ahead = (LoadSpan){.from = arrival->now};
    }
    load_ahead->until = ce->clock;
    load_ahead->residence += residence;
    memory->loads_ahead_end = cycles_max(memory->loads_ahead_end, ce->clock);
}

/* References spread evenly over the banks, so each waits behind its bank's share of the queue. */
void ce_use_banks(Ce *ce, Cycles from, Cycles hit_cycles) {
    const Hardware *hardware = &ce->sim->hardware;
    Memory *memory = ce->sim->memory;
    Server *banks = server(ce, memory->bank_server);
    const Arrival arrival = arrival_at(ce, from);
    const double service = hardware->bank_cycles * (double)hit_cycles / (double)memory->hit_cycles;
    const double wait =
        service * (server_queue_length(banks, &arrival) + queue_length_ahead(ce, arrival.settled)) /
        (double)hardware->memory_banks;
    memory->counts.bank_queueing_cycles += charge_wait(ce, wait);
    if (ce->clock - arrival.settled > (Cycles)(SERVER_WINDOWS / 4) << memory->window_shift) {
        add_load_ahead(ce, &arrival, service + wait);
    } else {
        server_add_load(banks, &arrival, from, ce->clock, service + wait);
    }
}

void memory_add_traffic(Ce *ce, Cycles from, Cycles until, uint64_t accesses) {
    const Memory *memory = ce->sim->memory;
    if (memory == NULL || from >= until) {
        return;
    }
    const double service = memory->shared ? ce->sim->hardware.bank_cycles : memory->line_service;
    const double residence = (double)accesses * service;
    const double span = (double)(until - from);
    const Arrival arrival = arrival_at(ce, from);
    /* A CE has one request under way at a time. */
    server_add_load(server(ce, memory->shared ? memory->bank_server : 0), &arrival, from, until,
                    residence < span ? residence : span);
}

Cycles memory_lock_transfer_cycles(const Hardware *hardware) {
    if (hardware->memory_model == MEMORY_FLAT) {
        return hardware->memory_latency;
    }
    if (hardware->memory_model == MEMORY_BUS) {
        return hardware->shared_cache ? memory_reference_cycles(hardware)
                                      : hardware->memory_latency + hardware->memory_transfer;
    }
    Cycles sum = 0;
    for (uint32_t node = 0; node < node_count(hardware); node++) {
        sum += latency(hardware, 0, node);
    }
    return sum / node_count(hardware) + hardware->memory_transfer;
}
