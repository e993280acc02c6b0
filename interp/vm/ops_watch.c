/* On a machine whose accesses are timed one by one, the compiler puts one of these before each
 * instruction that touches the heap. An operand of the wrong kind is left to that instruction,
 * whose primitive does its own timing. */
#include "interp/object/heap.h"
#include "interp/vm/handler.h"

SLOW_PATH static Exit watch_slowly(Vm *vm, const Instruction *pc, Value *fp, Budget budget,
                                   uint64_t address) {
    const Cycles price = ce_try_caches(vm->cx.ce, address, (Access)pc->a);
    if (price > 0) {
        return continue_at(vm, pc + 1, fp, budget - budget_price(0, price));
    }
    vm_leave(vm, pc, fp, budget);
    access_words(&vm->cx, address, 1, (Access)pc->a);
    return continue_at(vm, pc + 1, fp, vm_grant(vm) + pc->site->pending);
}

/* A hit in the nearest cache comes out of the budget, like the evaluator's own references. */
#define WATCH(address)                                                                             \
    do {                                                                                           \
        const uint64_t watched = (address);                                                        \
        if (UNLIKELY(!ce_hits_quickly(vm->cx.ce, watched, (Access)pc->a))) {                       \
            return watch_slowly(vm, pc, fp, budget, watched);                                      \
        }                                                                                          \
        budget -= vm->hit_price;                                                                   \
        NEXT();                                                                                    \
    } while (0)

static inline uint64_t address_of(const Vm *vm, const Value *place) {
    return heap_address(vm->cx.world->heap, place);
}

HANDLER(op_watch_pair) {
    const Value pair = fp[pc->b];
    if (!is_pair(pair)) {
        NEXT();
    }
    WATCH(address_of(vm, &as_pair(pair)->car) + pc->c);
}

HANDLER(op_watch_box) {
    WATCH(address_of(vm, as_vector(fp[pc->b])->items));
}

HANDLER(op_watch_item) {
    const Value vector = fp[pc->b];
    const Value index = fp[pc->c];
    if (!is_vector_item(vector, index)) {
        NEXT();
    }
    WATCH(address_of(vm, as_vector(vector)->items + index_value(index)));
}

HANDLER(op_watch_cell) {
    WATCH(cell_address(vm->cx.world->heap, as_object(pc->constant)));
}
