/* As with a probe, an operand of the wrong type is skipped: the instruction then calls a primitive,
 * which reports for itself. */
#include "interp/vm/watching.h"

#include "interp/vm/handler.h"
#include "interp/vm/marks.h"

static inline void report_items(Vm *vm, const Instruction *pc, const Value *fp, const Value *items,
                                size_t count) {
    const Code *code = pc->site->position.file == NULL ? frame_code(fp) : NULL;
    report_access(&vm->cx, &(DataAccess){.kind = DATA_ELEMENT,
                                         .access = opcode_has(pc->opcode, WRITES) ? ACCESS_WRITE
                                                                                  : ACCESS_READ,
                                         .start = items,
                                         .bytes = count * sizeof(Value),
                                         .site = pc->site,
                                         .name = code != NULL ? code->head.name : FALSE_VALUE});
}

static inline bool reads_constant(const Instruction *pc, const Cell *cell) {
    return !cell->assigned && cell->definitions < 2 && !opcode_has(pc->opcode, WRITES);
}

static inline void report_variable(Vm *vm, const Instruction *pc, DataKind kind, const void *start,
                                   Value name) {
    report_access(
        &vm->cx,
        &(DataAccess){.kind = kind,
                      .access = opcode_has(pc->opcode, WRITES) ? ACCESS_WRITE : ACCESS_READ,
                      .start = start,
                      .bytes = sizeof(Value),
                      .site = pc->site,
                      .name = name,
                      .is_constant = kind == DATA_GLOBAL && reads_constant(pc, start)});
}

/* Each is kept out of line, so that its handler can end in a tail call. */
#define DEFINE_WATCH(name, applies, report)                                                        \
    SLOW_PATH static void report_##name##_use(Vm *vm, const Instruction *pc, const Value *fp) {    \
        (void)fp;                                                                                  \
        if (applies) {                                                                             \
            report;                                                                                \
        }                                                                                          \
    }                                                                                              \
    static HANDLER(watch_##name) {                                                                 \
        report_##name##_use(vm, pc, fp);                                                           \
        return opcodes[pc->opcode].run(vm, pc, fp, budget);                                        \
    }

DEFINE_WATCH(car, is_pair(B), report_items(vm, pc, fp, &as_pair(B)->car, 1))
DEFINE_WATCH(cdr, is_pair(B), report_items(vm, pc, fp, &as_pair(B)->cdr, 1))
DEFINE_WATCH(item, is_vector_item(B, C),
             report_items(vm, pc, fp, as_vector(B)->items + index_value(C), 1))
DEFINE_WATCH(box, true, report_variable(vm, pc, DATA_LOCAL, as_vector(B)->items, K))
DEFINE_WATCH(cell, true,
             report_variable(vm, pc, DATA_GLOBAL, as_object(K), ((const Cell *)as_object(K))->name))

/* Without room, allocate_slowly reports the object. */
static HANDLER(watch_allocation) {
    if (has_room(&vm->cx, opcodes[pc->opcode].allocates)) {
        vm->site = pc->site;
        report_object(&vm->cx, vm->cx.free);
        vm->site = NULL;
    }
    return opcodes[pc->opcode].run(vm, pc, fp, budget);
}

/* An intrinsic reports for itself, as its primitive would. */
static HANDLER(watch_intrinsic) {
    vm->site = pc->site;
    return opcodes[pc->opcode].run(vm, pc, fp, budget);
}

/* The primitive %future reports the future. */
static HANDLER(watch_future) {
    vm->unsettled_futures++;
    return op_call_global(vm, pc, fp, budget);
}

static Handler *watching_handler(const Instruction *pc) {
    const bool in_program = pc->site->position.file != NULL;
    switch (pc->opcode) {
    case OP_CAR:
    case OP_SET_CAR:
        return watch_car;
    case OP_CDR:
    case OP_SET_CDR:
        return watch_cdr;
    case OP_VECTOR_REF:
    case OP_VECTOR_SET:
        return watch_item;
    case OP_UNBOX:
    case OP_SET_BOX:
        return watch_box;
    case OP_SET_GLOBAL:
    case OP_DEFINE:
    case OP_GLOBAL:
    case OP_CALL_GLOBAL:
    case OP_TAIL_GLOBAL: {
        const Cell *cell = as_object(K);
        return cell->assigned || (in_program && !cell->built_in) ? watch_cell : pc->run;
    }
    case OP_CONS:
    case OP_BOX:
        return watch_allocation;
    case OP_FUTURE:
        return watch_future;
    default:
        return opcodes[pc->opcode].intrinsic != NULL ? watch_intrinsic : pc->run;
    }
}

void watch_instructions(Code *code) {
    for (size_t i = 0; i < code->instruction_count; i++) {
        code->instructions[i].run = watching_handler(&code->instructions[i]);
    }
}

SLOW_PATH static void report_declared(Vm *vm, const Instruction *pc, const Value *fp) {
    if (pc->a == ORDER_READ_ALL) {
        report_items(vm, pc, fp, as_vector(B)->items, vector_length(B));
    } else {
        vm->site = NULL;
        report_ordering(&vm->cx, (Ordering){.kind = (OrderKind)pc->a,
                                            .object = pc->c > 0 ? B : FALSE_VALUE,
                                            .declared = true});
    }
}

HANDLER(op_order) {
    report_declared(vm, pc, fp);
    NEXT();
}

/* A placeholder cannot hold a future. So one that has no value yet serves as the placeholder. */
static Value make_placeholder(Context *cx, Value value) {
    if (is_future(value)) {
        if (as_future(value)->value == UNBOUND) {
            return value;
        }
        report_order(cx, ORDER_ACQUIRE, value);
        value = as_future(value)->value;
    }
    Future *future = NEW_OBJECT(cx, TYPE_FUTURE, Future, value);
    future->pid = cx->pid;
    future->last_forcer = cx->pid;
    future->value = value;
    future->failure = FALSE_VALUE;
    future->shelved = FALSE_VALUE;
    return tag_pointer(future, TAG_FUTURE);
}

Value watch_return_in_place(Vm *vm, const Value *stub, bool is_operand, Value value) {
    const Value result = is_operand ? value : make_placeholder(&vm->cx, value);
    report_order(&vm->cx, ORDER_END_IN_PLACE, is_operand ? stub[STUB_FIRST] : result);
    return result;
}
