/* The atomic flags, boxes and pairs of SRFI 230. Memory is sequentially consistent, so a memory
 * order is checked and then ignored. The changes use the host's atomic instructions, which under
 * `native` is all that orders them. sim/atomics.h times them. */
#include "sim/atomics.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"
#include "interp/process/interrupts.h"
#include "interp/runtime/spinning.h"
#include "sim/host/spin_lock.h"

typedef struct {
    Header header;
    uint64_t address; /* Of its line. The collector moves the object, but not the line. */
    SpinLock lock;    /* For a pair, since hosts differ in whether they can swap two words. */
    Value values[2];  /* Only a pair uses the second. */
} Atomic;

typedef enum {
    FETCH_ADD,
    FETCH_SUBTRACT,
    FETCH_AND,
    FETCH_IOR,
    FETCH_XOR,
} FetchOperation;

static Value make_atomic(Context *cx, Arguments args) {
    const uint64_t address = atomic_create(cx->ce);
    Atomic *atomic = NEW_OBJECT(cx, (Type)args.variant, Atomic, values);
    atomic->address = address;
    atomic->values[0] = args.count > 0 ? args.at[0] : FALSE_VALUE;
    atomic->values[1] = args.count > 1 ? args.at[1] : FALSE_VALUE;
    return object_value(atomic);
}

/* Returns the object's values, at the simulated time at which the operation takes effect. The
 * object may also be a pair, whose car is then used where it lies. */
static Value *begin_operation(Context *cx, Value object, Access access) {
    Atomic *atomic = is_pair(object) ? NULL : as_object(object);
    Value *values = atomic != NULL ? atomic->values : &as_pair(object)->car;
    const uint64_t in_heap = heap_address(cx->world->heap, values);
    const uint64_t address = atomic != NULL ? atomic->address : in_heap;
    Worker *worker = context_worker(cx);
    if (ce_runs_alone(cx->ce)) {
        begin_step(cx, (Step){.kind = access == ACCESS_READ ? STEP_READ : STEP_WRITE,
                              .address = in_heap,
                              .words = has_type(object, TYPE_ATOMIC_PAIR) ? 2 : 1,
                              .atomic = true});
    }
    const Site *site = as_link(worker->vm.stack->frame[LINK_SLOT])->site;
    sleep_if_spinning(worker, atomic_begin(cx->ce, address, (uintptr_t)site));
    retry_if_interrupted(cx);
    atomic_access(cx->ce, address, access);
    retry_if_interrupted(cx);
    return values;
}

/* A read comes after the write whose value it gets, and after the updates since. */
static void end_operation(Context *cx, Value object, Access access, bool changed) {
    report_order(cx, access == ACCESS_WRITE ? ORDER_OVERWRITE : ORDER_ACQUIRE, object);
    if (access == ACCESS_UPDATE && changed) {
        report_order(cx, ORDER_OVERWRITE, object);
    }
    /* Other CEs may be spinning on a pair with ordinary reads. */
    cx->ce->writes += changed && is_pair(object);
    atomic_end(cx->ce, access, changed);
    if (ce_runs_alone(cx->ce)) {
        end_ordered(cx);
    }
}

static Value load(const Value *place) {
    return __atomic_load_n(place, __ATOMIC_SEQ_CST);
}

static Value exchange(Value *place, Value value) {
    return __atomic_exchange_n(place, value, __ATOMIC_SEQ_CST);
}

/* Fails only under `native`, when another CE has come in between. */
static bool replace(Value *place, Value old, Value value) {
    return __atomic_compare_exchange_n(place, &old, value, false, __ATOMIC_SEQ_CST,
                                       __ATOMIC_SEQ_CST);
}

/* As `eq?`, but a future is itself without being waited for. */
static bool is_same(Context *cx, Value a, Value b) {
    return a == b || touch(cx, a) == touch(cx, b);
}

/* ---- Flags and boxes ---- */

static Value test_and_set(Context *cx, Arguments args) {
    const Value old = exchange(begin_operation(cx, args.at[0], ACCESS_UPDATE), TRUE_VALUE);
    Worker *worker = context_worker(cx);
    if (old != FALSE_VALUE && is_critical(worker->process)) {
        /* Whoever was to clear it may have been killed too. */
        begin_ordered(cx);
        stop_deferring(worker);
        end_ordered(cx);
    }
    end_operation(cx, args.at[0], ACCESS_UPDATE, old == FALSE_VALUE);
    return make_boolean(old != FALSE_VALUE);
}

static Value store(Context *cx, Value object, Value value, Access access) {
    const Value old = exchange(begin_operation(cx, object, access), value);
    end_operation(cx, object, access, old != value);
    return access == ACCESS_UPDATE ? old : UNSPECIFIED;
}

static Value clear(Context *cx, Arguments args) {
    return store(cx, args.at[0], FALSE_VALUE, ACCESS_WRITE);
}

/* The variant is the Access: a write for `set!`, and an update for `swap!`. */
static Value box_store(Context *cx, Arguments args) {
    return store(cx, args.at[0], args.at[1], (Access)args.variant);
}

static Value box_ref(Context *cx, Arguments args) {
    const Value value = load(begin_operation(cx, args.at[0], ACCESS_READ));
    end_operation(cx, args.at[0], ACCESS_READ, false);
    return value;
}

static Value box_compare_and_swap(Context *cx, Arguments args) {
    Value *place = begin_operation(cx, args.at[0], ACCESS_UPDATE);
    for (;;) {
        const Value old = load(place);
        const bool matches = is_same(cx, old, args.at[1]);
        if (!matches || replace(place, old, args.at[2])) {
            end_operation(cx, args.at[0], ACCESS_UPDATE, matches && old != args.at[2]);
            return old;
        }
    }
}

static int64_t combine(FetchOperation operation, int64_t old, int64_t operand) {
    switch (operation) {
    case FETCH_ADD:
        return old + operand;
    case FETCH_SUBTRACT:
        return old - operand;
    case FETCH_AND:
        return old & operand;
    case FETCH_IOR:
        return old | operand;
    default:
        return old ^ operand;
    }
}

static Value fetch_and_combine(Context *cx, Arguments args) {
    Value *place = begin_operation(cx, args.at[0], ACCESS_UPDATE);
    for (;;) {
        const Value old = load(place);
        const int64_t result =
            combine((FetchOperation)args.variant, fixnum_value(old), fixnum_value(args.at[1]));
        if (!fits_fixnum(result)) {
            raise_error(cx, "the result, %lld, is not a fixnum", (long long)result);
        }
        if (replace(place, old, make_fixnum(result))) {
            end_operation(cx, args.at[0], ACCESS_UPDATE, old != make_fixnum(result));
            return old;
        }
    }
}

/* ---- Pairs ---- */

static bool are_identical(const Value a[2], const Value b[2]) {
    return a[0] == b[0] && a[1] == b[1];
}

/* Reads both values into `old`. Then stores `values`, if there are any, unless there is an
 * `expected` and they differ from it. */
static void exchange_pair(Atomic *atomic, Value old[2], const Value *expected,
                          const Value *values) {
    spin_lock(&atomic->lock);
    old[0] = atomic->values[0];
    old[1] = atomic->values[1];
    if (values != NULL && (expected == NULL || are_identical(old, expected))) {
        atomic->values[0] = values[0];
        atomic->values[1] = values[1];
    }
    spin_unlock(&atomic->lock);
}

/* The variant is the Access: `ref`, `set!` or `swap!`. */
static Value pair_access(Context *cx, Arguments args) {
    const Access access = (Access)args.variant;
    const Value *values = access == ACCESS_READ ? NULL : args.at + 1;
    Value old[2];
    begin_operation(cx, args.at[0], access);
    exchange_pair(as_object(args.at[0]), old, NULL, values);
    end_operation(cx, args.at[0], access, values != NULL && !are_identical(old, values));
    return access == ACCESS_WRITE ? UNSPECIFIED : make_slots_from(cx, TYPE_VALUES, old, 2);
}

static Value pair_compare_and_swap(Context *cx, Arguments args) {
    Atomic *atomic = as_object(args.at[0]);
    begin_operation(cx, args.at[0], ACCESS_UPDATE);
    for (;;) {
        Value old[2];
        Value found[2];
        exchange_pair(atomic, old, NULL, NULL);
        const bool matches = is_same(cx, old[0], args.at[1]) && is_same(cx, old[1], args.at[2]);
        exchange_pair(atomic, found, old, matches ? args.at + 3 : NULL);
        if (are_identical(found, old)) {
            end_operation(cx, args.at[0], ACCESS_UPDATE,
                          matches && !are_identical(old, args.at + 3));
            return make_slots_from(cx, TYPE_VALUES, old, 2);
        }
    }
}

/* ---- Orders ---- */

PREDICATE(memory_order_p, is_memory_order(value))

static Value fence(Context *cx, Arguments args) {
    (void)cx;
    (void)args;
    atomic_thread_fence(memory_order_seq_cst);
    return UNSPECIFIED;
}

const Primitive atomic_primitives[] = {
    VARIANT("make-flag", "", make_atomic, TYPE_FLAG),
    PRIMITIVE("test-and-set!", "F", test_and_set),
    PRIMITIVE("clear!", "F", clear),
    PRIMITIVE("%test-and-set-cell!", "p", test_and_set),
    PRIMITIVE("%clear-cell!", "p", clear),

    VARIANT("make-atomic-flag", "", make_atomic, TYPE_FLAG),
    VARIANT("atomic-flag?", "a", test_type, TYPE_FLAG),
    PRIMITIVE("atomic-flag-test-and-set!", "F|O", test_and_set),
    PRIMITIVE("atomic-flag-clear!", "F|O", clear),

    VARIANT("make-atomic-box", "_", make_atomic, TYPE_ATOMIC_BOX),
    VARIANT("atomic-box?", "a", test_type, TYPE_ATOMIC_BOX),
    PRIMITIVE("atomic-box-ref", "B|O", box_ref),
    VARIANT("atomic-box-set!", "B_|O", box_store, ACCESS_WRITE),
    VARIANT("atomic-box-swap!", "B_|O", box_store, ACCESS_UPDATE),
    PRIMITIVE("atomic-box-compare-and-swap!", "B__|O", box_compare_and_swap),

    VARIANT("make-atomic-fxbox", "x", make_atomic, TYPE_ATOMIC_FXBOX),
    VARIANT("atomic-fxbox?", "a", test_type, TYPE_ATOMIC_FXBOX),
    PRIMITIVE("atomic-fxbox-ref", "X|O", box_ref),
    VARIANT("atomic-fxbox-set!", "Xx|O", box_store, ACCESS_WRITE),
    VARIANT("atomic-fxbox-swap!", "Xx|O", box_store, ACCESS_UPDATE),
    PRIMITIVE("atomic-fxbox-compare-and-swap!", "Xxx|O", box_compare_and_swap),
    VARIANT("atomic-fxbox+/fetch!", "Xx|O", fetch_and_combine, FETCH_ADD),
    VARIANT("atomic-fxbox-/fetch!", "Xx|O", fetch_and_combine, FETCH_SUBTRACT),
    VARIANT("atomic-fxbox-and/fetch!", "Xx|O", fetch_and_combine, FETCH_AND),
    VARIANT("atomic-fxbox-ior/fetch!", "Xx|O", fetch_and_combine, FETCH_IOR),
    VARIANT("atomic-fxbox-xor/fetch!", "Xx|O", fetch_and_combine, FETCH_XOR),

    VARIANT("make-atomic-pair", "__", make_atomic, TYPE_ATOMIC_PAIR),
    VARIANT("atomic-pair?", "a", test_type, TYPE_ATOMIC_PAIR),
    VARIANT("atomic-pair-ref", "D|O", pair_access, ACCESS_READ),
    VARIANT("atomic-pair-set!", "D__|O", pair_access, ACCESS_WRITE),
    VARIANT("atomic-pair-swap!", "D__|O", pair_access, ACCESS_UPDATE),
    PRIMITIVE("atomic-pair-compare-and-swap!", "D____|O", pair_compare_and_swap),

    PRIMITIVE("memory-order?", "a", memory_order_p),
    PRIMITIVE("atomic-fence", "|O", fence),
    END_OF_PRIMITIVES,
};
