/* Lays out the memory system of a machine. */
#include <inttypes.h>
#include <string.h>

#include "sim/memory/system.h"

enum {
    SHORTEST_WINDOW_SHIFT = 10,
    LONGEST_WINDOW_SHIFT = 24,
    EVENTS_PER_WINDOW = 8,
    USUAL_MOST_DIRECTORY_ENTRIES = 1 << 22,
    PAGE_BYTES = 4096,
};

static bool is_power_of_two(int64_t number) {
    return number > 0 && (number & (number - 1)) == 0;
}

static bool has_shared_cache(const Machine *machine) {
    return machine->memory_model == MEMORY_BUS && machine->shared_cache;
}

static bool check_cache(const Machine *machine, const char *level, int64_t bytes, int64_t line,
                        int64_t ways, Problem *problem) {
    if (!is_power_of_two(line)) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.%s_line_bytes must be a power of two, not %" PRId64,
                           machine->name, level, line);
    }
    if (bytes % (line * ways) != 0 || !is_power_of_two(bytes / (line * ways))) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.%s_bytes must be a power of two times %" PRId64
                           " (a set of %" PRId64 " x %" PRId64 " bytes), not %" PRId64,
                           machine->name, level, line * ways, ways, line, bytes);
    }
    return true;
}

static bool check_l2(const Machine *machine, Problem *problem) {
    if (has_shared_cache(machine)) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.l2_bytes must be 0 with memory.shared_cache",
                           machine->name);
    }
    if (machine->l2_line_bytes < machine->l1_line_bytes) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.l2_line_bytes must be at least memory.l1_line_bytes",
                           machine->name);
    }
    return check_cache(machine, "l2", machine->l2_bytes, machine->l2_line_bytes, machine->l2_ways,
                       problem);
}

bool memory_check(const Machine *machine, Problem *problem) {
    return machine->memory_model == MEMORY_FLAT ||
           (check_cache(machine, "l1", machine->l1_bytes, machine->l1_line_bytes, machine->l1_ways,
                        problem) &&
            (machine->l2_bytes == 0 || check_l2(machine, problem)));
}

static Cache shape(const Machine *machine, int64_t bytes, int64_t line, int64_t ways) {
    return (Cache){
        .set_mask = (uint64_t)(bytes / (line * ways) - 1),
        .line_shift = (uint32_t)__builtin_ctzll((uint64_t)(line / machine->memory_word_bytes)),
        .ways = (uint32_t)ways,
    };
}

static Port empty_port(const Machine *machine) {
    Port port = {.l1 = shape(machine, machine->l1_bytes, machine->l1_line_bytes, machine->l1_ways)};
    port.outer = machine->l2_bytes > 0
                     ? shape(machine, machine->l2_bytes, machine->l2_line_bytes, machine->l2_ways)
                     : port.l1;
    return port;
}

static size_t port_tag_count(const Port *port, bool has_l2) {
    return cache_tag_count(&port->l1) + (has_l2 ? cache_tag_count(&port->outer) : 0);
}

/* A multiple of the number of sets, with about an entry for each line that can be cached. */
static size_t directory_entries(const Machine *machine, const Cache *outer) {
    const size_t lines = cache_tag_count(outer) * (size_t)machine->processors;
    size_t entries = DIRECTORY_BLOCK_ENTRIES;
    while (entries <= outer->set_mask ||
           (entries < lines && entries < USUAL_MOST_DIRECTORY_ENTRIES)) {
        entries *= 2;
    }
    return entries;
}

/* Where the parts lie in the region, which starts with the Memory itself. */
typedef struct {
    size_t servers;
    size_t directory;
    size_t tags;
    size_t end;
} Layout;

static Layout lay_out(const Machine *machine) {
    const size_t ces = (size_t)machine->processors;
    const Port port = empty_port(machine);
    Layout layout;
    layout.servers = (sizeof(Memory) + ces * sizeof(Port)) / PAGE_BYTES * PAGE_BYTES + PAGE_BYTES;
    layout.directory = layout.servers + (ces + 1) * sizeof(Server);
    layout.tags = layout.directory + directory_entries(machine, &port.outer) * sizeof(uint64_t);
    layout.end =
        layout.tags + ces * port_tag_count(&port, machine->l2_bytes > 0) * sizeof(CacheTag);
    return layout;
}

static bool is_modelled(const Machine *machine, Engine engine) {
    return machine->memory_model != MEMORY_FLAT && engine != ENGINE_NATIVE;
}

size_t memory_region_bytes(const Machine *machine, Engine engine) {
    return is_modelled(machine, engine) ? lay_out(machine).end : 0;
}

/* A window must span several calls and several transfers for its load to mean anything. */
static uint32_t window_shift(const Machine *machine, double line_service) {
    const Cycles event = cycles_max(machine->cost_call, (Cycles)line_service + 1);
    uint32_t shift = SHORTEST_WINDOW_SHIFT;
    while (shift < LONGEST_WINDOW_SHIFT && INT64_C(1) << shift < EVENTS_PER_WINDOW * event) {
        shift++;
    }
    return shift;
}

static void place_ports(Memory *memory, const Machine *machine, CacheTag *tags) {
    for (int64_t id = 0; id < machine->processors; id++) {
        Port *port = &memory->ports[id];
        *port = empty_port(machine);
        port->l1.tags = tags;
        port->outer.tags = memory->has_l2 ? tags + cache_tag_count(&port->l1) : tags;
        if (!memory->shared) {
            tags += port_tag_count(port, memory->has_l2);
        }
    }
}

bool memory_create(Sim *sim, Problem *problem) {
    if (!is_modelled(&sim->machine, sim->engine)) {
        return true;
    }
    const Layout layout = lay_out(&sim->machine);
    sim->memory = arena_reserve(sim->arena, layout.end);
    if (!arena_commit(sim->arena, sim->memory, layout.servers, problem)) {
        return false;
    }
    memory_reset(sim);
    return true;
}

void memory_reset(Sim *sim) {
    const Machine *machine = &sim->machine;
    Memory *memory = sim->memory;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        sim->ces[id].ce.quick_cache = (Cache){.tags = &sim->no_tag, .ways = 1};
    }
    sim->longest_lead = CYCLES_NEVER;
    if (memory == NULL) {
        return;
    }
    const Layout layout = lay_out(machine);
    char *region = (char *)memory;
    const bool has_l2 = machine->l2_bytes > 0;
    const double line_service = (double)(has_l2 ? machine->l2_line_bytes : machine->l1_line_bytes) /
                                machine->memory_bandwidth;
    *memory = (Memory){
        .shared = has_shared_cache(machine),
        .has_l2 = has_l2,
        .coherent = !has_shared_cache(machine) && machine->processors > 1,
        .window_shift = window_shift(machine, line_service),
        .hit_cycles = memory_reference_cycles(machine),
        .line_service = line_service,
        .home_of = memory->home_of,
        .homes = memory->homes,
        .directory_mask = (layout.tags - layout.directory) / sizeof(uint64_t) - 1,
        .directory = (void *)(region + layout.directory),
        .servers = (void *)(region + layout.servers),
        .bank_server = sim->ce_count,
    };
    place_ports(memory, machine, (void *)(region + layout.tags));
    /* The servers remember only so many windows, and a CE may be behind by its lead too. */
    sim->longest_lead = (Cycles)(SERVER_WINDOWS / 4) << memory->window_shift;
    if (memory->shared) {
        /* Banks that are asked for more than they can give stretch a lead by that factor. */
        const double demand = (double)sim->ce_count * machine->bank_cycles /
                              (double)(machine->memory_banks * memory->hit_cycles);
        sim->longest_lead = (Cycles)((double)sim->longest_lead / (demand > 1 ? demand : 1));
    }
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        sim->ces[id].ce.shares_banks = memory->shared && sim->ce_count > 1;
    }
}

void memory_set_homes(Sim *sim, HomeOf *home_of, const void *homes) {
    if (sim->memory != NULL) {
        sim->memory->home_of = home_of;
        sim->memory->homes = homes;
    }
}

void memory_back(Ce *ce, void *start, size_t bytes) {
    Problem problem;
    if (!arena_commit(ce->sim->arena, start, bytes, &problem)) {
        ce_stop(ce, &problem);
    }
    memset(start, 0, bytes);
}

void memory_open_port(Ce *ce) {
    Memory *memory = ce->sim->memory;
    Port *port = &memory->ports[ce->id];
    Port *owner = memory->shared ? &memory->ports[0] : port;
    if (!owner->backed) {
        memory_back(ce, port->l1.tags, port_tag_count(port, memory->has_l2) * sizeof(CacheTag));
        owner->backed = true;
    }
    port->open = true;
    if (ce->sim->machine.quantum > 0) {
        ce->quick_cache = port->l1;
    }
}

MemoryCounts memory_counts(const Sim *sim) {
    if (sim->memory == NULL) {
        return (MemoryCounts){0};
    }
    MemoryCounts counts = sim->memory->counts;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        counts.l1_hits += sim->ces[id].ce.quick_hits;
        counts.reference_cycles += (uint64_t)sim->ces[id].ce.reference_cycles;
    }
    return counts;
}
