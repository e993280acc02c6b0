/* On a machine that times each access, the compiler puts a probe before every instruction that
 * reads or writes the heap. The probe sends the address through the memory model. It skips an
 * operand of the wrong type, since the instruction then calls a primitive that times itself. */
#include "interp/vm/step.h"

SLOW_PATH static HANDLER(probe_in_model) {
    const uint64_t address = vm->probed;
    vm_leave(vm, pc, fp, budget);
    access_words(&vm->cx, address, 1, (Access)pc->a);
    return continue_at(vm, pc + 1, fp, vm_grant(vm) + pc->site->pending);
}

SLOW_PATH HANDLER(vm_probe_further) {
    const bool is_code =
        is_compiling(&vm->cx) || is_compiler_address(vm->cx.world->heap, vm->probed);
    if (is_code && pc->a == ACCESS_READ && !vm->cx.orders_accesses) {
        budget -= vm->hit_price;
        NEXT();
    }
    const Cycles price = is_code ? 0 : ce_try_caches(vm->cx.ce, vm->probed, (Access)pc->a);
    if (price == 0) {
        return probe_in_model(vm, pc, fp, budget);
    }
    budget -= budget_price(0, price);
    NEXT();
}

#define DEFINE_PROBE(name, applies, address)                                                       \
    HANDLER(op_probe_##name) {                                                                     \
        if (applies) {                                                                             \
            const uint64_t probed = (address);                                                     \
            if (UNLIKELY(!ce_hits_quickly(vm->cx.ce, probed, (Access)pc->a))) {                    \
                vm->probed = probed;                                                               \
                TAIL_RETURN vm_probe_further(vm, pc, fp, budget);                                  \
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
