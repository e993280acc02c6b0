/* What lies beyond the caches: waiting for the bus, a node or the banks. */
#include "sim/memory/traffic.h"

#include "sim/memory/line_queue.h"
#include "sim/memory/system.h"
#include "support/hints.h"

static Server *server(Ce *ce, uint32_t index) {
    Memory *memory = ce->sim->memory;
    if (!memory->server_committed[index]) {
        memory_commit(ce, &memory->servers[index], sizeof(Server));
        memory->server_committed[index] = true;
    }
    return &memory->servers[index];
}

static Arrival arrival_at(const Ce *ce, Cycles time) {
    return steady_arrival(ce, ce->sim->memory->window_shift, time);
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

SLOW_PATH static void queue_for_line(Ce *ce, uint32_t node) {
    Memory *memory = ce->sim->memory;
    const Arrival arrival = arrival_at(ce, ce->clock);
    Server *home = server(ce, node);
    const double wait = ce->sim->ce_count > 1 ? server_request(home, &arrival, memory->line_service)
                                              : server_book(home, &arrival, memory->line_service);
    if (wait > 0) {
        memory->counts.queueing_cycles += charge_wait(ce, wait);
    }
}

/* A machine's only CE finds nobody in the queue, so mostly it just books its time. */
INLINE void move_line(Ce *ce, uint32_t node) {
    Memory *memory = ce->sim->memory;
    const Arrival arrival = arrival_at(ce, ce->clock);
    ce_state(ce)->last_miss_at = ce->clock;
    if (ce->sim->ce_count > 1 || !memory->server_committed[node] ||
        !server_book_at_once(&memory->servers[node], &arrival, memory->line_service)) {
        queue_for_line(ce, node);
    }
}

Cycles traffic_fetch(Ce *ce, uint64_t address) {
    Sim *sim = ce->sim;
    if (sim->hardware.memory_model != MEMORY_NUMA && !prices_by_state(&sim->hardware)) {
        sim->memory->counts.local_accesses++;
        move_line(ce, 0);
        return sim->hardware.memory_latency;
    }
    const uint32_t here = node_of(&sim->hardware, ce->id);
    const uint32_t home = home_node(sim, address);
    sim->memory->counts.local_accesses += here == home;
    sim->memory->counts.remote_accesses += here != home;
    move_line(ce, home);
    return memory_latency_between(sim, here, home);
}

void traffic_write_back(Ce *ce, uint64_t address) {
    ce->sim->memory->counts.write_backs++;
    move_line(ce, home_node(ce->sim, address));
}

void wait_for_line(Ce *ce, uint64_t key, bool atomic) {
    if (atomic) {
        const Cycles wait = line_queue_enter(ce, key, ACTIVITY_SPIN);
        ce->sim->locks.flag_wait_cycles += wait;
    } else {
        const Cycles wait = line_queue_enter(ce, key, ACTIVITY_MEMORY);
        ce->sim->memory->counts.queueing_cycles += (uint64_t)wait;
    }
}

/* References spread evenly over the banks, so each waits behind its bank's share of the queue. */
void ce_use_banks(Ce *ce, Cycles from, Cycles hit_cycles) {
    const Hardware *hardware = &ce->sim->hardware;
    Memory *memory = ce->sim->memory;
    const Arrival arrival = arrival_at(ce, from);
    const double service = hardware->bank_cycles * (double)hit_cycles / (double)memory->hit_cycles;
    const double wait =
        service * steady_queue_length(memory->banks, ce, &arrival) / (double)hardware->memory_banks;
    memory->counts.bank_queueing_cycles += charge_wait(ce, wait);
    steady_add_load(memory->banks, ce, &arrival, service + wait);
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
    server_add_load(memory->shared ? &memory->banks->server : server(ce, 0), &arrival, from, until,
                    residence < span ? residence : span);
}
