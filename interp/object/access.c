/* A Step names a global variable by its index, which it has from the start. Its place for the
 * caches comes only with its first assignment. */
#include "interp/object/access.h"

#include "sim/atomics.h"
#include "support/hints.h"

const Cell *cell_at(const World *world, uint64_t address) {
    const Cell *cell = world->cells;
    while (cell != NULL && FIRST_CELL_ADDRESS + cell->index != address) {
        cell = cell->next;
    }
    return cell;
}

static void take_turn(Context *cx, uint64_t address, size_t words, Access access) {
    if (cx->orders_accesses) {
        announce_step(cx, (Step){.kind = access == ACCESS_WRITE ? STEP_WRITE : STEP_READ,
                                 .address = address,
                                 .words = words});
        ce_yield(cx->ce);
    }
}

void access_words(Context *cx, uint64_t address, size_t words, Access access) {
    take_turn(cx, address, words, access);
    if (!cx->times_accesses) {
        ce_reference(cx->ce, words);
    } else if (is_compiling(cx) || is_compiler_address(cx->world->heap, address)) {
        ce_reference(cx->ce, words);
        if (access == ACCESS_WRITE) {
            atomic_wake_all(cx->ce);
        }
    } else {
        ce_access(cx->ce, address, words, access);
    }
    cx->ce->writes += access == ACCESS_WRITE;
}

SLOW_PATH static void access_and_report(Context *cx, const void *place, size_t bytes, size_t words,
                                        Access access) {
    access_words(cx, heap_address(cx->world->heap, place), words, access);
    report_heap_access(cx, DATA_ELEMENT, place, bytes, access);
}

void access_object(Context *cx, const void *place, size_t bytes, Access access) {
    const size_t words = (bytes + sizeof(Value) - 1) / sizeof(Value);
    if (words == 0 || !heap_contains(cx->world->heap, place)) {
        return;
    }
    if (cx->times_accesses || is_watched(cx)) {
        access_and_report(cx, place, bytes, words, access);
    } else {
        cx->ce->writes += access == ACCESS_WRITE;
        ce_reference(cx->ce, words);
    }
}

void access_field(Context *cx, const Value *field, Access access) {
    access_words(cx, heap_address(cx->world->heap, field), 1, access);
    report_heap_access(cx, DATA_FIELD, field, sizeof *field, access);
}

void access_cell(Context *cx, Cell *cell, Access access) {
    take_turn(cx, FIRST_CELL_ADDRESS + cell->index, 1, access);
    if (cell->place == 0 && access == ACCESS_WRITE && cell->value != UNBOUND && !is_compiling(cx)) {
        cell->place = ++cx->world->cells_placed;
        atomic_wake_all(cx->ce); /* Whoever has read it so far has no copy to lose. */
    }
    if (is_compiling(cx) || cell->place == 0) {
        ce_reference(cx->ce, 1);
    } else {
        ce_access(cx->ce, cell_address(cell), 1, access);
    }
}
