/* Merging skips the nodes that both clocks share, and those whose stamp the other clock knows. So
 * it takes time only where each has news for the other. */
#include "interp/races/clocks.h"

#include <string.h>

typedef struct {
    Store *nodes;
    Clock first;
    Clock second;
} Merge;

static ClockNode *node_at(const Store *nodes, Clock clock) {
    return (ClockNode *)nodes->items + clock;
}

static Clock add_node(Store *nodes, const ClockNode *node) {
    const Clock clock = store_take(nodes, sizeof *node);
    *node_at(nodes, clock) = *node;
    return clock;
}

/* A node of this `shift`, or of its own if that is greater, that says the same as `clock`. */
static ClockNode widened(const Store *nodes, Clock clock, uint32_t shift) {
    if (clock != 0 && node_at(nodes, clock)->shift >= shift) {
        return *node_at(nodes, clock);
    }
    return (ClockNode){.parts = {clock}, .shift = shift};
}

static Clock set_time(Store *nodes, Clock clock, uint32_t chain, Epoch epoch) {
    uint32_t shift = 0;
    while (chain >> shift >= CLOCK_WIDTH) {
        shift += CLOCK_BITS;
    }
    ClockNode node = widened(nodes, clock, shift);
    uint32_t *part = &node.parts[chain >> node.shift];
    *part = node.shift == 0 ? epoch.time
                            : set_time(nodes, *part, chain & ((1U << node.shift) - 1), epoch);
    node.stamp = epoch;
    return add_node(nodes, &node);
}

/* A node that a merge has made gets the stamp of the first epoch that ends knowing it. */
static void stamp_merged(Store *nodes, Clock clock, Epoch epoch) {
    if (clock != 0 && node_at(nodes, clock)->stamp.chain == 0) {
        node_at(nodes, clock)->stamp = epoch;
        for (size_t i = 0; i < CLOCK_WIDTH && node_at(nodes, clock)->shift > 0; i++) {
            stamp_merged(nodes, node_at(nodes, clock)->parts[i], epoch);
        }
    }
}

Clock clock_with(Store *nodes, Clock clock, Epoch epoch) {
    stamp_merged(nodes, clock, epoch);
    return set_time(nodes, clock, epoch.chain, epoch);
}

static bool is_known_to(const Store *nodes, Clock part, Clock whole) {
    const Epoch stamp = node_at(nodes, part)->stamp;
    return stamp.chain != 0 && clock_knows(nodes, whole, stamp);
}

static Clock merge_parts(const Merge *merge, Clock first, Clock second) {
    Store *nodes = merge->nodes;
    if (first == 0 || second == 0 || first == second) {
        return first != 0 ? first : second;
    }
    if (is_known_to(nodes, second, merge->first)) {
        return first;
    }
    if (is_known_to(nodes, first, merge->second)) {
        return second;
    }
    const ClockNode one = widened(nodes, first, node_at(nodes, second)->shift);
    const ClockNode other = widened(nodes, second, one.shift);
    ClockNode both = {.shift = one.shift};
    for (size_t i = 0; i < CLOCK_WIDTH; i++) {
        const uint32_t a = one.parts[i];
        const uint32_t b = other.parts[i];
        const bool plain = both.shift == 0 || a == b || a == 0 || b == 0;
        both.parts[i] = !plain ? merge_parts(merge, a, b) : a > b ? a : b;
    }
    if (memcmp(both.parts, one.parts, sizeof both.parts) == 0) {
        return first;
    }
    return memcmp(both.parts, other.parts, sizeof both.parts) == 0 ? second
                                                                   : add_node(nodes, &both);
}

Clock clock_merge(Store *nodes, Clock first, Clock second) {
    return merge_parts(&(Merge){nodes, first, second}, first, second);
}

void clock_mark(Store *nodes, Clock clock) {
    if (store_mark(nodes, clock) && node_at(nodes, clock)->shift > 0) {
        for (size_t i = 0; i < CLOCK_WIDTH; i++) {
            clock_mark(nodes, node_at(nodes, clock)->parts[i]);
        }
    }
}
