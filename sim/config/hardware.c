/* The rules that tie keys together. Most say that a cache must have a power-of-two shape. */
#include "sim/config/hardware.h"

#include <inttypes.h>

#include "sim/config/topology.h"

static bool is_power_of_two(int64_t number) {
    return number > 0 && (number & (number - 1)) == 0;
}

static bool check_cache(const Hardware *hardware, const char *level, int64_t bytes, int64_t line,
                        int64_t ways, Problem *problem) {
    if (!is_power_of_two(line)) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.%s_line_bytes must be a power of two, not %" PRId64,
                           hardware->name, level, line);
    }
    if (bytes % (line * ways) != 0 || !is_power_of_two(bytes / (line * ways))) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.%s_bytes must be a power of two times %" PRId64
                           " (a set of %" PRId64 " x %" PRId64 " bytes), not %" PRId64,
                           hardware->name, level, line * ways, ways, line, bytes);
    }
    return true;
}

static bool check_l2(const Hardware *hardware, Problem *problem) {
    if (hardware->l2_line_bytes < hardware->l1_line_bytes) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.l2_line_bytes must be at least memory.l1_line_bytes",
                           hardware->name);
    }
    return check_cache(hardware, "l2", hardware->l2_bytes, hardware->l2_line_bytes,
                       hardware->l2_ways, problem);
}

/* Further levels lie behind a private L1. */
static bool check_levels(const Hardware *hardware, Problem *problem) {
    if (hardware->l1_bytes == 0 && hardware->memory_model != MEMORY_NUMA) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.l1_bytes may be 0 only if memory.model is numa",
                           hardware->name);
    }
    if (!has_private_caches(hardware) && hardware->l2_bytes + hardware->l3_bytes > 0) {
        return problem_set(problem, STATUS_USAGE, "machine %s: memory.%s_bytes must be 0 with %s",
                           hardware->name, hardware->l2_bytes > 0 ? "l2" : "l3",
                           has_caches(hardware) ? "memory.shared_cache" : "no L1");
    }
    return true;
}

static bool check_caches(const Hardware *hardware, Problem *problem) {
    return check_cache(hardware, "l1", hardware->l1_bytes, hardware->l1_line_bytes,
                       hardware->l1_ways, problem) &&
           (hardware->l2_bytes == 0 || check_l2(hardware, problem)) &&
           (hardware->l3_bytes == 0 ||
            check_cache(hardware, "l3", hardware->l3_bytes, outer_line_bytes(hardware),
                        hardware->l3_ways, problem));
}

bool hardware_check(const Hardware *hardware, Problem *problem) {
    if (hardware->memory_word_bytes != 4 && hardware->memory_word_bytes != 8) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: memory.word_bytes must be 4 or 8, not %" PRId64,
                           hardware->name, hardware->memory_word_bytes);
    }
    Topology topology;
    return hardware->memory_model == MEMORY_FLAT ||
           (check_levels(hardware, problem) &&
            (!has_caches(hardware) || check_caches(hardware, problem)) &&
            topology_read(hardware, &topology, problem));
}
