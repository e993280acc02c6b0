/* A list is whole numbers with spaces or commas between them. A table is lists with semicolons
 * between them. */
#include "sim/config/topology.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS " ,\t\r\n"

/* Reads up to `room` numbers from 0 to `most`, and leaves `*text` at whatever stopped it. */
static uint32_t read_list(const char **text, Cycles most, Cycles *numbers, uint32_t room) {
    uint32_t count = 0;
    for (;;) {
        *text += strspn(*text, SEPARATORS);
        char *end = NULL;
        const Cycles number = strtoll(*text, &end, 10);
        if (!isdigit((unsigned char)**text) || number > most || count == room) {
            return count;
        }
        numbers[count++] = number;
        *text = end;
    }
}

/* "1,200 1,400" could be two numbers or four. */
static bool may_group_thousands(const char *text) {
    for (const char *comma = strchr(text, ','); comma != NULL; comma = strchr(comma + 1, ',')) {
        if (strspn(comma + 1, "0123456789") == 3) {
            return strchr(text, ' ') != NULL;
        }
    }
    return false;
}

static bool read_costs(const Hardware *hardware, const char *key, const char *text, Cycles *costs,
                       Problem *problem) {
    const char *rest = text;
    const uint32_t count = read_list(&rest, MAX_PRICE, costs, MAX_DISTANCES);
    if (count == 0 || *rest != '\0') {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: coherence.%s must list 1 to %d costs from 0 to %d, one for "
                           "each distance, such as \"100 250 400\", not \"%s\"",
                           hardware->name, key, MAX_DISTANCES, MAX_PRICE, text);
    }
    if (may_group_thousands(text)) {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: coherence.%s is ambiguous as \"%s\"; leave out the commas, "
                           "and put spaces between the costs",
                           hardware->name, key, text);
    }
    for (uint32_t distance = count; distance < MAX_DISTANCES; distance++) {
        costs[distance] = costs[count - 1];
    }
    return true;
}

static bool check_symmetry(const Hardware *hardware, const Topology *topology, Problem *problem) {
    for (uint32_t from = 0; from < topology->listed_nodes; from++) {
        for (uint32_t to = 0; to <= from; to++) {
            const uint8_t back = from == to ? 0 : topology->distances[to][from];
            if (topology->distances[from][to] != back) {
                return problem_set(problem, STATUS_USAGE,
                                   "machine %s: coherence.distances must have %u from node %u to "
                                   "node %u, %s",
                                   hardware->name, back, from, to,
                                   from == to ? "itself" : "as it has the other way");
            }
        }
    }
    return true;
}

static uint32_t row_at(const char *table, const char *place) {
    uint32_t row = 1;
    for (const char *at = table; at < place; at++) {
        row += *at == ';';
    }
    return row;
}

static bool read_distances(const Hardware *hardware, Topology *topology, Problem *problem) {
    const char *rest = hardware->distances;
    Cycles row[MAX_LISTED_NODES];
    uint32_t count = read_list(&rest, MAX_DISTANCES - 1, row, MAX_LISTED_NODES);
    uint32_t from = 0;
    topology->listed_nodes = count;
    while (from < count && count == topology->listed_nodes) {
        for (uint32_t to = 0; to < count; to++) {
            topology->distances[from][to] = (uint8_t)row[to];
            topology->farthest = (uint8_t)cycles_max(topology->farthest, row[to]);
        }
        from++;
        count = 0;
        if (*rest == ';') {
            rest++;
            count = read_list(&rest, MAX_DISTANCES - 1, row, MAX_LISTED_NODES);
        }
    }
    if (from != topology->listed_nodes || count > 0 || *rest != '\0') {
        return problem_set(problem, STATUS_USAGE,
                           "machine %s: coherence.distances must be a square table of numbers from "
                           "0 to %d, such as \"0 1; 1 0\"; check its row %u",
                           hardware->name, MAX_DISTANCES - 1, row_at(hardware->distances, rest));
    }
    return check_symmetry(hardware, topology, problem);
}

bool topology_read(const Hardware *hardware, Topology *topology, Problem *problem) {
    const struct {
        const char *key;
        const char *text;
    } rows[TRANSFER_COUNT] = {
        [LOAD_MODIFIED] = {"load_modified", hardware->load_modified},
        [LOAD_EXCLUSIVE] = {"load_exclusive", hardware->load_exclusive},
        [LOAD_SHARED] = {"load_shared", hardware->load_shared},
        [STORE_MODIFIED] = {"store_modified", hardware->store_modified},
        [STORE_SHARED] = {"store_shared", hardware->store_shared},
        [ATOMIC_MODIFIED] = {"atomic_modified", hardware->atomic_modified},
        [ATOMIC_SHARED] = {"atomic_shared", hardware->atomic_shared},
        [FROM_MEMORY] = {"memory_extra", hardware->memory_extra},
    };
    *topology = (Topology){.nodes_per_router = (uint32_t)hardware->nodes_per_router};
    for (int row = 0; row < TRANSFER_COUNT && prices_by_state(hardware); row++) {
        if (!read_costs(hardware, rows[row].key, rows[row].text, topology->costs[row], problem)) {
            return false;
        }
    }
    return read_distances(hardware, topology, problem);
}

uint32_t topology_distance(const Topology *topology, uint32_t from, uint32_t to) {
    if (from == to) {
        return 0;
    }
    if (topology->listed_nodes == 0) {
        const uint32_t per_router = topology->nodes_per_router;
        const int links = __builtin_popcount((from / per_router) ^ (to / per_router));
        return links > 0 ? (uint32_t)links : 1;
    }
    const bool listed = from < topology->listed_nodes && to < topology->listed_nodes;
    return listed ? topology->distances[from][to] : topology->farthest;
}

Cycles topology_cost(const Topology *topology, Transfer transfer, uint32_t from, uint32_t to) {
    return topology->costs[transfer][topology_distance(topology, from, to)];
}
