/* The nodes of a machine, how far apart they are, and the cost of moving a line over each distance.
 * A machine file gives these as text, which is parsed here. */
#pragma once

#include "sim/config/hardware.h"

enum {
    MAX_DISTANCES = 16,
    MAX_LISTED_NODES = 16, /* A larger table would not fit in a key. */
};

/* The rows of the table of costs: what is asked for, and the state in which others hold it. */
typedef enum {
    LOAD_MODIFIED,
    LOAD_EXCLUSIVE,
    LOAD_SHARED,
    STORE_MODIFIED,
    STORE_SHARED,
    ATOMIC_MODIFIED,
    ATOMIC_SHARED,
    FROM_MEMORY, /* What distance adds to memory.latency_cycles. */
    TRANSFER_COUNT,
} Transfer;

typedef struct {
    uint32_t listed_nodes; /* 0 for a hypercube. */
    uint32_t nodes_per_router;
    uint8_t farthest;
    uint8_t distances[MAX_LISTED_NODES][MAX_LISTED_NODES];
    Cycles costs[TRANSFER_COUNT][MAX_DISTANCES];
} Topology;

/* Fails with STATUS_USAGE, and names the key. */
bool topology_read(const Hardware *hardware, Topology *topology, Problem *problem);

/* What `transfer` costs between two nodes, or within one. */
Cycles topology_cost(const Topology *topology, Transfer transfer, uint32_t from, uint32_t to);
uint32_t topology_distance(const Topology *topology, uint32_t from, uint32_t to);

static inline uint32_t node_of(const Hardware *hardware, uint32_t ce) {
    return hardware->memory_model == MEMORY_NUMA ? ce / (uint32_t)hardware->ces_per_node : 0;
}

static inline uint32_t node_count(const Hardware *hardware) {
    return node_of(hardware, (uint32_t)hardware->processors - 1) + 1;
}
