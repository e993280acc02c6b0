/* Creates the state of a run in a new arena, and gathers the report after supervisor.c has run
 * it. */
#include "sim/sim.h"

#include <string.h>

#include "sim/engine/accounts.h"
#include "sim/engine/engine.h"
#include "sim/host/address_space.h"
#include "sim/memory/system.h"
#include "sim/supervisor/supervisor.h"
#include "support/waiting.h"

const char *const engine_names[ENGINE_COUNT] = {
    [ENGINE_PROCESSES] = "processes",
    [ENGINE_SINGLE] = "single",
    [ENGINE_NATIVE] = "native",
};

const char *const activity_names[ACTIVITY_COUNT] = {
    [ACTIVITY_WORK] = "work",     [ACTIVITY_OVERHEAD] = "overhead",
    [ACTIVITY_MEMORY] = "memory", [ACTIVITY_SPIN] = "spin",
    [ACTIVITY_GC] = "gc",         [ACTIVITY_IDLE] = "idle",
};

static size_t state_bytes(const Hardware *hardware) {
    return sizeof(Sim) + (size_t)hardware->processors * sizeof(CeState);
}

static void initialise(Sim *sim, Arena *arena, const SimOptions *options) {
    sim->hardware = *options->hardware;
    sim->engine = options->engine;
    sim->ops = options->engine == ENGINE_NATIVE ? &native_engine : &simulated_engine;
    sim->ce_count = (uint32_t)options->hardware->processors;
    sim->limit = cycles_min(options->max_cycles, CYCLES_CEILING);
    sim->step_cycles = options->step_cycles;
    sim->seed = options->seed;
    sim->takes_breaks = options->takes_breaks;
    sim->arena = arena;
    sim->started_ns = wall_ns();
    turn_queue_clear(&sim->waiting);
    semaphore_init(&sim->attention, 0);
    for (int channel = 0; channel < HOST_CHANNEL_COUNT; channel++) {
        channel_init(&sim->channels[channel]);
    }
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        CeState *state = &sim->ces[id];
        state->ce.sim = sim;
        state->ce.id = id;
        state->ce.engine = sim->ops;
        state->activity = ACTIVITY_IDLE;
        semaphore_init(&state->go, 0);
    }
}

Sim *sim_create(const SimOptions *options, Problem *problem) {
    const size_t bytes = state_bytes(options->hardware);
    const size_t memory_bytes = memory_region_bytes(options->hardware, options->engine);
    const uint32_t ces = (uint32_t)options->hardware->processors;
    const uint32_t os_processes = options->engine == ENGINE_SINGLE ? 1 : ces;
    const AddressSpace space = share_address_space(ces / os_processes);
    const ArenaSize size = {.needed_region_bytes = bytes + memory_bytes,
                            .region_bytes = options->region_bytes,
                            .pool_bytes = options->pool_bytes,
                            .os_processes = os_processes};
    Arena *arena = arena_create(size, space.arena_bytes, problem);
    if (arena == NULL) {
        return NULL;
    }
    Sim *sim = arena_reserve(arena, bytes);
    if (!arena_commit(arena, sim, bytes, problem)) {
        arena_destroy(arena);
        return NULL;
    }
    initialise(sim, arena, options);
    sim->stack_bytes = space.stack_bytes;
    if (!memory_create(sim, problem)) {
        arena_destroy(arena);
        return NULL;
    }
    return sim;
}

Arena *sim_arena(const Sim *sim) {
    return sim->arena;
}

Ce *sim_ce(const Sim *sim, uint32_t id) {
    return (Ce *)&sim->ces[id].ce;
}

static double seconds(int64_t ns) {
    return (double)ns / (double)NS_PER_SECOND;
}

void sim_run(Sim *sim, CeProgram program, void *argument, const BackgroundJob *job,
             SimReport *report) {
    const int64_t began_ns = wall_ns();
    memset(report, 0, sizeof *report);
    sim->ops->start(sim);
    supervise(sim, program, argument, job, report);

    report->locks = sim->locks;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        accounts_close(&sim->ces[id], report->cycles, report->spent[id]);
        report->locks.passes += sim->ces[id].ce.lock_passes;
    }
    const int64_t elapsed_ns = wall_ns() - began_ns;
    report->memory = memory_counts(sim);
    report->handoffs = sim->handoffs;
    report->wall_seconds = seconds(elapsed_ns);
    /* An estimate from samples can overshoot. */
    report->handoff_seconds = seconds(sim->handoff_ns < elapsed_ns ? sim->handoff_ns : elapsed_ns);
}

void sim_destroy(Sim *sim) {
    if (sim != NULL) {
        arena_destroy(sim->arena);
    }
}
