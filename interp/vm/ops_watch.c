/* On a machine whose accesses are timed one by one, the compiler puts one of these before each
 * instruction that touches the heap. An operand of the wrong kind is left to that instruction,
 * whose primitive does its own timing. */
#include "interp/object/heap.h"
#include "interp/vm/handler.h"

static Exit watch(Vm *vm, const Instruction *pc, Value *fp, Budget budget, uint64_t address) {
    vm_leave(vm, pc, fp, budget);
    note_words(&vm->cx, address, 1, (Access)pc->a);
    return continue_at(vm, pc + 1, fp, vm_grant(vm) + pc->site->pending);
}

static inline uint64_t address_of(const Vm *vm, const Value *place) {
    return heap_address(vm->cx.world->heap, place);
}

HANDLER(op_watch_pair) {
    const Value pair = fp[pc->b];
    if (!is_pair(pair)) {
        NEXT();
    }
    return watch(vm, pc, fp, budget, address_of(vm, &as_pair(pair)->car) + pc->c);
}

HANDLER(op_watch_box) {
    return watch(vm, pc, fp, budget, address_of(vm, as_vector(fp[pc->b])->items));
}

HANDLER(op_watch_item) {
    const Value vector = fp[pc->b];
    const Value index = fp[pc->c];
    if (!is_vector_item(vector, index)) {
        NEXT();
    }
    return watch(vm, pc, fp, budget, address_of(vm, as_vector(vector)->items + index_value(index)));
}

HANDLER(op_watch_cell) {
    return watch(vm, pc, fp, budget, cell_address(vm->cx.world->heap, as_object(pc->constant)));
}
