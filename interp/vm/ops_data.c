/* Pairs, vectors and identity. A future fails the type check like any wrong operand, so the fast
 * paths pay nothing for implicit forcing. */
#include "interp/object/allocate.h"
#include "interp/vm/handler.h"

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (UNLIKELY(!(condition))) {                                                              \
            return vm_call_primitive(vm, pc, fp, budget);                                          \
        }                                                                                          \
    } while (0)

HANDLER(op_touch) {
    REQUIRE(!is_future(fp[pc->b]));
    fp[pc->a] = fp[pc->b];
    NEXT();
}

HANDLER(op_car) {
    REQUIRE(is_pair(fp[pc->b]));
    fp[pc->a] = car(fp[pc->b]);
    NEXT();
}

HANDLER(op_cdr) {
    REQUIRE(is_pair(fp[pc->b]));
    fp[pc->a] = cdr(fp[pc->b]);
    NEXT();
}

static inline Value fill_pair(Value *words, const Instruction *pc, const Value *fp) {
    words[0] = fp[pc->b];
    words[1] = fp[pc->c];
    return tag_pointer(words, TAG_PAIR);
}

SLOW_PATH static HANDLER(cons_slowly) {
    vm_leave(vm, pc, fp, budget);
    fp[pc->a] = fill_pair(allocate_slowly(&vm->cx, 2), pc, fp);
    return vm_go_past(vm, pc, fp);
}

HANDLER(op_cons) {
    if (UNLIKELY(!has_room(&vm->cx, 2))) {
        return cons_slowly(vm, pc, fp, budget);
    }
    fp[pc->a] = fill_pair(take_room(&vm->cx, 2), pc, fp);
    NEXT();
}

HANDLER(op_set_car) {
    REQUIRE(is_pair(fp[pc->b]));
    store_release(&as_pair(fp[pc->b])->car, fp[pc->c]);
    NEXT();
}

HANDLER(op_set_cdr) {
    REQUIRE(is_pair(fp[pc->b]));
    store_release(&as_pair(fp[pc->b])->cdr, fp[pc->c]);
    NEXT();
}

HANDLER(op_vector_ref) {
    const Value vector = fp[pc->b];
    const Value index = fp[pc->c];
    REQUIRE(is_vector_item(vector, index));
    fp[pc->a] = load_acquire(&as_vector(vector)->items[index_value(index)]);
    NEXT();
}

HANDLER(op_vector_set) {
    const Value vector = fp[pc->b];
    const Value index = fp[pc->c];
    REQUIRE(is_vector_item(vector, index));
    store_release(&as_vector(vector)->items[index_value(index)], fp[pc->a]);
    NEXT();
}

HANDLER(op_vector_length) {
    REQUIRE(has_type(fp[pc->b], TYPE_VECTOR));
    fp[pc->a] = make_index(vector_length(fp[pc->b]));
    NEXT();
}

/* Whether `eqv?` on it is the same as `eq?`. */
static inline bool is_eqv_by_identity(Value value) {
    return !is_flonum(value) && !has_type(value, TYPE_BIGNUM) && !has_type(value, TYPE_RATIO);
}

#define B fp[pc->b]
#define C fp[pc->c]
#define NO_FUTURES (!is_future(B) && !is_future(C))

DEFINE_TEST(true, !is_future(B), B != FALSE_VALUE, vm_call_primitive)
DEFINE_TEST(pair, !is_future(B), is_pair(B), vm_call_primitive)
DEFINE_TEST(eq, NO_FUTURES, B == C, vm_call_primitive)
DEFINE_TEST(eq_k, !is_future(B), B == pc->constant, vm_call_primitive)
DEFINE_TEST(eqv, (NO_FUTURES && is_eqv_by_identity(B)), B == C, vm_call_primitive)
