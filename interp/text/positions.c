/* An IndexMap leads from a pair to its Entry in an array. */
#include "interp/text/positions.h"

#include "interp/object/scratch.h"
#include "interp/text/index_map.h"
#include "interp/text/stack.h"

typedef struct {
    Position list;
    Position first;
} Entry;

struct Positions {
    IndexMap *indices;
    Buffer *entries;
};

Positions *positions_create(Context *cx) {
    Positions *positions = scratch_allocate(cx, sizeof *positions);
    positions->indices = index_map_create(cx);
    positions->entries = scratch_buffer(cx);
    return positions;
}

void positions_add(Positions *positions, Value pair, Position list, Position first) {
    index_map_set(positions->indices, pair, STACK_COUNT(positions->entries, Entry));
    STACK_PUSH(positions->entries, Entry, list, first);
}

static Entry find_entry(const Positions *positions, Value pair) {
    const size_t index = positions != NULL ? index_map_get(positions->indices, pair) : NOT_IN_MAP;
    return index != NOT_IN_MAP ? *STACK_AT(positions->entries, Entry, index) : (Entry){0};
}

Position position_of_list(const Positions *positions, Value pair) {
    return find_entry(positions, pair).list;
}

Position position_of_car(const Positions *positions, Value pair) {
    return find_entry(positions, pair).first;
}
