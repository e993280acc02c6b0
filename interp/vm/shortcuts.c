#include "interp/vm/shortcuts.h"

#include <string.h>

#include "interp/object/heap.h"
#include "interp/vm/handler.h"
#include "support/memory.h"

#define NO_SHORTCUT UNBOUND

/* Whether an access is a plain one, whose price is that of a reference. */
static inline bool is_plain_access(Vm *vm, const void *place, Access access) {
    const Heap *heap = vm->cx.world->heap;
    return heap_contains(heap, place) &&
           (!vm->cx.times_accesses ||
            ce_hits_quickly(vm->cx.ce, heap_address(heap, place), access));
}

#define DEFINE_SHORTCUT(name, applies, result)                                                     \
    static Value name(Vm *vm, const Value *args) {                                                 \
        (void)vm;                                                                                  \
        return (applies) ? (result) : NO_SHORTCUT;                                                 \
    }

#define DEFINE_PREDICATE(name, applies, holds) DEFINE_SHORTCUT(name, applies, make_boolean(holds))

#define X args[0]
#define Y args[1]

DEFINE_PREDICATE(symbol_p, !is_future(X), is_symbol(X))
DEFINE_PREDICATE(string_p, !is_future(X), has_type(X, TYPE_STRING))
DEFINE_PREDICATE(vector_p, !is_future(X), has_type(X, TYPE_VECTOR))
DEFINE_PREDICATE(char_p, !is_future(X), is_char(X))
DEFINE_PREDICATE(number_p, !is_future(X), is_number(X))
DEFINE_PREDICATE(procedure_p, !is_future(X), is_procedure(X))
DEFINE_PREDICATE(even_p, is_fixnum(X), fixnum_value(X) % 2 == 0)
DEFINE_PREDICATE(odd_p, is_fixnum(X), fixnum_value(X) % 2 != 0)
DEFINE_PREDICATE(chars_equal, is_char(X) && is_char(Y), X == Y)
DEFINE_PREDICATE(chars_rise, is_char(X) && is_char(Y), X < Y)
DEFINE_SHORTCUT(char_to_integer, is_char(X), make_fixnum(char_value(X)))
DEFINE_SHORTCUT(string_length, has_type(X, TYPE_STRING), make_index(as_string(X)->length))
DEFINE_SHORTCUT(least, is_fixnum(X | Y), (int64_t)X < (int64_t)Y ? X : Y)
DEFINE_SHORTCUT(greatest, is_fixnum(X | Y), (int64_t)X > (int64_t)Y ? X : Y)

static Value string_ref(Vm *vm, const Value *args) {
    if (!has_type(X, TYPE_STRING) || !is_fixnum(Y) || index_value(Y) >= as_string(X)->length) {
        return NO_SHORTCUT;
    }
    const uint32_t *place = &as_string(X)->chars[index_value(Y)];
    return is_plain_access(vm, place, ACCESS_READ) ? make_char(*place) : NO_SHORTCUT;
}

static bool is_instance(const Value *args) {
    return has_type(X, TYPE_RECORD) && as_vector(X)->items[0] == Y;
}

DEFINE_PREDICATE(record_p, !is_future(X) && !is_future(Y), is_instance(args))

/* The arguments are the record, its type and the field's index. */
static Value *plain_field(Vm *vm, const Value *args, Access access) {
    const size_t item = index_value(args[2]) + 1;
    if (!is_instance(args) || item >= vector_length(X)) {
        return NULL;
    }
    Value *field = &as_vector(X)->items[item];
    return is_plain_access(vm, field, access) ? field : NULL;
}

static Value record_ref(Vm *vm, const Value *args) {
    const Value *field = plain_field(vm, args, ACCESS_READ);
    return field != NULL ? load_acquire(field) : NO_SHORTCUT;
}

static Value record_set(Vm *vm, const Value *args) {
    Value *field = plain_field(vm, args, ACCESS_WRITE);
    if (field == NULL) {
        return NO_SHORTCUT;
    }
    store_release(field, args[3]);
    return UNSPECIFIED;
}

typedef struct {
    Value (*take)(Vm *vm, const Value *args);
    int64_t accesses;
    const char *name;
    size_t argument_count;
} Shortcut;

static const Shortcut shortcuts[] = {
    {symbol_p, 0, "symbol?", 1},
    {string_p, 0, "string?", 1},
    {vector_p, 0, "vector?", 1},
    {char_p, 0, "char?", 1},
    {number_p, 0, "number?", 1},
    {procedure_p, 0, "procedure?", 1},
    {even_p, 0, "even?", 1},
    {odd_p, 0, "odd?", 1},
    {chars_equal, 0, "char=?", 2},
    {chars_rise, 0, "char<?", 2},
    {char_to_integer, 0, "char->integer", 1},
    {string_length, 0, "string-length", 1},
    {least, 0, "min", 2},
    {greatest, 0, "max", 2},
    {string_ref, 1, "string-ref", 2},
    {record_p, 0, "%record?", 2},
    {record_ref, 1, "%record-ref", 4},
    {record_set, 1, "%record-set!", 5},
};

bool find_shortcut(const Primitive *primitive, size_t argument_count, Register *number) {
    for (size_t i = 0; i < COUNT_OF(shortcuts); i++) {
        if (shortcuts[i].argument_count == argument_count &&
            strcmp(shortcuts[i].name, primitive->name) == 0) {
            *number = (Register)i;
            return true;
        }
    }
    return false;
}

HANDLER(op_shortcut) {
    const Shortcut *shortcut = &shortcuts[pc->b];
    const Budget left = budget - pc->price - shortcut->accesses * vm->hit_price;
    const Value result = left >= 0 ? shortcut->take(vm, fp + pc->a + FIRST_ARGUMENT) : NO_SHORTCUT;
    if (UNLIKELY(result == NO_SHORTCUT)) {
        return op_call_global(vm, pc, fp, budget);
    }
    fp[pc->a] = result;
    budget = left;
    NEXT();
}
