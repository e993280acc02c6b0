/* On a machine that times each access, the compiler puts a probe before every instruction that
 * reads or writes the heap. The probe sends the address through the memory model. It skips an
 * operand of the wrong type, since the instruction then calls a primitive that times itself. */
#include "interp/vm/step.h"

SLOW_PATH static Exit probe_slowly(Vm *vm, const Instruction *pc, Value *fp, Budget budget,
                                   uint64_t address) {
    const bool is_code = is_compiling(&vm->cx) || is_compiler_address(vm->cx.world->heap, address);
    if (is_code && pc->a == ACCESS_READ && !vm->cx.orders_accesses) {
        return continue_at(vm, pc + 1, fp, budget - vm->hit_price);
    }
    const Cycles price = is_code ? 0 : ce_try_caches(vm->cx.ce, address, (Access)pc->a);
    if (price > 0) {
        return continue_at(vm, pc + 1, fp, budget - budget_price(0, price));
    }
    vm_leave(vm, pc, fp, budget);
    access_words(&vm->cx, address, 1, (Access)pc->a);
    return continue_at(vm, pc + 1, fp, vm_grant(vm) + pc->site->pending);
}

#define DEFINE_PROBE(name, applies, address)                                                       \
    HANDLER(op_probe_##name) {                                                                     \
        if (applies) {                                                                             \
            const uint64_t probed = (address);                                                     \
            if (UNLIKELY(!ce_hits_quickly(vm->cx.ce, probed, (Access)pc->a))) {                    \
                return probe_slowly(vm, pc, fp, budget, probed);                                   \
            }                                                                                      \
            budget -= vm->hit_price;                                                               \
        }                                                                                          \
        NEXT();                                                                                    \
    }

DEFINE_PROBE(car, is_pair(B), address_of(vm, &as_pair(B)->car))
DEFINE_PROBE(cdr, is_pair(B), address_of(vm, &as_pair(B)->cdr))
DEFINE_PROBE(item, is_vector_item(B, C), address_of(vm, as_vector(B)->items + index_value(C)))
DEFINE_PROBE(box, true, address_of(vm, as_vector(B)->items))

SLOW_PATH static HANDLER(probe_cell_slowly) {
    vm_leave(vm, pc, fp, budget);
    access_cell(&vm->cx, as_object(K), (Access)pc->a);
    return continue_at(vm, pc + 1, fp, vm_grant(vm) + pc->site->pending);
}

HANDLER(op_probe_cell) {
    if (UNLIKELY(!cell_hits_quickly(vm, as_object(K), (Access)pc->a))) {
        return probe_cell_slowly(vm, pc, fp, budget);
    }
    budget -= vm->hit_price;
    NEXT();
}
