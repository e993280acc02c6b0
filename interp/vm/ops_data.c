/* Pairs, vectors and identity. A future fails the type check like any wrong operand, so the fast
 * paths pay nothing for implicit forcing. */
#include "interp/vm/handler.h"

/* Defines an instruction that does `action` if it is `quick`, and otherwise calls its primitive. */
#define DEFINE_INLINE(name, quick, action)                                                         \
    HANDLER(op_##name) {                                                                           \
        if (UNLIKELY(!(quick))) {                                                                  \
            return vm_call_primitive(vm, pc, fp, budget);                                          \
        }                                                                                          \
        action;                                                                                    \
        NEXT();                                                                                    \
    }

#define ITEM (&as_vector(B)->items[index_value(C)])

DEFINE_INLINE(touch, !is_future(B), A = B)
DEFINE_INLINE(car, is_pair(B), A = car(B))
DEFINE_INLINE(cdr, is_pair(B), A = cdr(B))
DEFINE_INLINE(set_car, is_pair(B), vm_store(vm, &as_pair(B)->car, C))
DEFINE_INLINE(set_cdr, is_pair(B), vm_store(vm, &as_pair(B)->cdr, C))
DEFINE_INLINE(vector_ref, is_vector_item(B, C), A = load_acquire(ITEM))
DEFINE_INLINE(vector_set, is_vector_item(B, C), vm_store(vm, ITEM, A))
DEFINE_INLINE(vector_length, has_type(B, TYPE_VECTOR), A = make_index(vector_length(B)))

static inline Value fill_pair(Value *words, const Instruction *pc, const Value *fp) {
    words[0] = B;
    words[1] = C;
    return tag_pointer(words, TAG_PAIR);
}

DEFINE_ALLOCATION(cons, 2, fill_pair)

/* Whether `eqv?` on it is the same as `eq?`. */
static inline bool is_eqv_by_identity(Value value) {
    return !is_flonum(value) && !has_type(value, TYPE_BIGNUM) && !has_type(value, TYPE_RATIO);
}

#define NO_FUTURES (!is_future(B) && !is_future(C))

DEFINE_TEST(true, !is_future(B), B != FALSE_VALUE, vm_call_primitive)
DEFINE_TEST(pair, !is_future(B), is_pair(B), vm_call_primitive)
DEFINE_TEST(eq, NO_FUTURES, B == C, vm_call_primitive)
DEFINE_TEST(eq_k, !is_future(B), B == K, vm_call_primitive)
DEFINE_TEST(eqv, (NO_FUTURES && is_eqv_by_identity(B)), B == C, vm_call_primitive)
