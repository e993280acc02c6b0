/* Each intrinsic is a function of its arguments that returns the result, or DECLINED, with nothing
 * changed, to have the primitive called. */
#include "interp/vm/intrinsics.h"

#include <string.h>

#include "interp/object/access.h"
#include "interp/vm/handler.h"
#include "support/memory.h"

#define DECLINED UNBOUND

/* Whether the access costs just `hit_price`: it is not timed, or it hits the nearest cache. */
static inline bool is_plain_access(Vm *vm, const void *address, Access access) {
    const Heap *heap = vm->cx.world->heap;
    const uint64_t word = heap_address(heap, address);
    return heap_contains(heap, address) &&
           (!vm->cx.times_accesses || ce_hits_quickly(vm->cx.ce, word, access) ||
            (is_compiler_address(heap, word) && !vm->cx.orders_accesses));
}

#define X args[0]
#define Y args[1]

static Value string_ref(Vm *vm, const Value *args) {
    if (!has_type(X, TYPE_STRING) || !is_fixnum(Y) || index_value(Y) >= as_string(X)->length) {
        return DECLINED;
    }
    const uint32_t *address = &as_string(X)->chars[index_value(Y)];
    if (!is_plain_access(vm, address, ACCESS_READ)) {
        return DECLINED;
    }
    report_heap_access(&vm->cx, DATA_ELEMENT, address, sizeof *address, ACCESS_READ);
    return make_char(*address);
}

static bool is_instance(const Value *args) {
    return has_type(X, TYPE_RECORD) && as_vector(X)->items[0] == Y;
}

/* The arguments are the record, its type and the field's index. */
static Value *plain_field(Vm *vm, const Value *args, Access access) {
    const size_t item = index_value(args[2]) + 1;
    if (!is_instance(args) || item >= vector_length(X)) {
        return NULL;
    }
    Value *field = &as_vector(X)->items[item];
    if (!is_plain_access(vm, field, access)) {
        return NULL;
    }
    report_heap_access(&vm->cx, DATA_FIELD, field, sizeof *field, access);
    return field;
}

static Value record_ref(Vm *vm, const Value *args) {
    const Value *field = plain_field(vm, args, ACCESS_READ);
    return field != NULL ? load_acquire(field) : DECLINED;
}

static Value record_set(Vm *vm, const Value *args) {
    Value *field = plain_field(vm, args, ACCESS_WRITE);
    if (field == NULL) {
        return DECLINED;
    }
    vm_store(vm, field, args[3]);
    return UNSPECIFIED;
}

/* Those that touch no memory: ROW(function, primitive, argument count, applies, result). */
#define PURE_INTRINSICS(ROW)                                                                       \
    ROW(symbol_p, "symbol?", 1, !is_future(X), make_boolean(is_symbol(X)))                         \
    ROW(string_p, "string?", 1, !is_future(X), make_boolean(has_type(X, TYPE_STRING)))             \
    ROW(vector_p, "vector?", 1, !is_future(X), make_boolean(has_type(X, TYPE_VECTOR)))             \
    ROW(char_p, "char?", 1, !is_future(X), make_boolean(is_char(X)))                               \
    ROW(number_p, "number?", 1, !is_future(X), make_boolean(is_number(X)))                         \
    ROW(procedure_p, "procedure?", 1, !is_future(X), make_boolean(is_procedure(X)))                \
    ROW(record_p, "%record?", 2, !is_future(X) && !is_future(Y), make_boolean(is_instance(args)))  \
    ROW(even_p, "even?", 1, is_fixnum(X), make_boolean(fixnum_value(X) % 2 == 0))                  \
    ROW(odd_p, "odd?", 1, is_fixnum(X), make_boolean(fixnum_value(X) % 2 != 0))                    \
    ROW(char_equal, "char=?", 2, is_char(X) && is_char(Y), make_boolean(X == Y))                   \
    ROW(char_less, "char<?", 2, is_char(X) && is_char(Y), make_boolean(X < Y))                     \
    ROW(char_to_integer, "char->integer", 1, is_char(X), make_fixnum(char_value(X)))               \
    ROW(length, "string-length", 1, has_type(X, TYPE_STRING), make_index(as_string(X)->length))    \
    ROW(minimum, "min", 2, is_fixnum(X | Y), (int64_t)X < (int64_t)Y ? X : Y)                      \
    ROW(maximum, "max", 2, is_fixnum(X | Y), (int64_t)X > (int64_t)Y ? X : Y)

#define DEFINE_PURE(function, name, count, applies, result)                                        \
    static Value function(Vm *vm, const Value *args) {                                             \
        (void)vm;                                                                                  \
        return (applies) ? (result) : DECLINED;                                                    \
    }

PURE_INTRINSICS(DEFINE_PURE)
typedef struct {
    Value (*run)(Vm *vm, const Value *args);
    int64_t accesses; /* To the heap. Each costs `hit_price`. */
    const char *name;
    size_t argument_count;
} Intrinsic;

#define PURE_ROW(function, name, count, applies, result) {function, 0, name, count},

static const Intrinsic intrinsics[] = {{string_ref, 1, "string-ref", 2},
                                       {record_ref, 1, "%record-ref", 4},
                                       {record_set, 1, "%record-set!", 5},
                                       PURE_INTRINSICS(PURE_ROW)};

bool find_intrinsic(const Primitive *primitive, size_t argument_count, Register *number) {
    for (size_t i = 0; i < COUNT_OF(intrinsics); i++) {
        if (intrinsics[i].argument_count == argument_count &&
            strcmp(intrinsics[i].name, primitive->name) == 0) {
            *number = (Register)i;
            return true;
        }
    }
    return false;
}

HANDLER(op_intrinsic) {
    const Intrinsic *intrinsic = &intrinsics[pc->b];
    const Budget left = budget - pc->price - intrinsic->accesses * vm->hit_price;
    const Value result = left >= 0 ? intrinsic->run(vm, fp + pc->a + FIRST_ARGUMENT) : DECLINED;
    if (UNLIKELY(result == DECLINED)) {
        return op_call_global(vm, pc, fp, budget);
    }
    fp[pc->a] = result;
    budget = left;
    NEXT();
}
