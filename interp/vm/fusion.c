/* The handlers of superinstructions are generated from the rows of FUSIONS. When its fast path does
 * not apply, each runs the plain handler of its first instruction. */
#include "interp/vm/fusion.h"

#include "interp/vm/call_paths.h"
#include "support/memory.h"

/* Each returns whether the instruction's fast path applies, and if so stores its result. */
static inline bool try_add(const Instruction *pc, const Value *fp, Value *result) {
    return is_fixnum(B | C) && !__builtin_add_overflow((int64_t)B, (int64_t)C, (int64_t *)result);
}

static inline bool try_add_k(const Instruction *pc, const Value *fp, Value *result) {
    return is_fixnum(B) && !__builtin_add_overflow((int64_t)B, (int64_t)K, (int64_t *)result);
}

static inline bool try_subtract_k(const Instruction *pc, const Value *fp, Value *result) {
    return is_fixnum(B) && !__builtin_sub_overflow((int64_t)B, (int64_t)K, (int64_t *)result);
}

static inline bool try_car(const Instruction *pc, const Value *fp, Value *result) {
    *result = is_pair(B) ? car(B) : UNBOUND;
    return is_pair(B);
}

static inline bool try_cdr(const Instruction *pc, const Value *fp, Value *result) {
    *result = is_pair(B) ? cdr(B) : UNBOUND;
    return is_pair(B);
}

static inline bool try_move(const Instruction *pc, const Value *fp, Value *result) {
    *result = B;
    return true;
}

/* VALUE(FIRST, first, SECOND, second): an instruction that makes a value, then a transfer of
 * control. GUARD(NAME, name, quick, holds): an UNLESS that falls through to a RETURN, as in a base
 * case. */
#define FUSIONS(VALUE, GUARD)                                                                      \
    VALUE(ADD_K, add_k, CALL_GLOBAL, call_global)                                                  \
    VALUE(SUBTRACT_K, subtract_k, CALL_GLOBAL, call_global)                                        \
    VALUE(CAR, car, CALL_GLOBAL, call_global)                                                      \
    VALUE(CDR, cdr, CALL_GLOBAL, call_global)                                                      \
    VALUE(MOVE, move, CALL_GLOBAL, call_global)                                                    \
    VALUE(SUBTRACT_K, subtract_k, TAIL_GLOBAL, tail_global)                                        \
    VALUE(CDR, cdr, TAIL_GLOBAL, tail_global)                                                      \
    VALUE(ADD_K, add_k, LOOP, loop)                                                                \
    VALUE(SUBTRACT_K, subtract_k, LOOP, loop)                                                      \
    VALUE(CDR, cdr, LOOP, loop)                                                                    \
    VALUE(ADD, add, RETURN, return )                                                               \
    VALUE(ADD_K, add_k, RETURN, return )                                                           \
    GUARD(LESS_K, less_k, is_fixnum(B), (int64_t)B < (int64_t)K)                                   \
    GUARD(AT_MOST_K, at_most_k, is_fixnum(B), (int64_t)B <= (int64_t)K)                            \
    GUARD(EQUAL_K, equal_k, is_fixnum(B), B == K)                                                  \
    GUARD(EQ_K, eq_k, !is_future(B), B == K)

#define THEN_call_global CALL(global_callee(pc))
#define THEN_tail_global TAIL_CALL(global_callee(pc))
#define THEN_loop LOOP()
#define THEN_return LEAVE(pc->b == pc[-1].a ? result : B)

#define DEFINE_VALUE(FIRST, first, SECOND, second)                                                 \
    static HANDLER(first##_then_##second) {                                                        \
        Value result;                                                                              \
        if (UNLIKELY(!try_##first(pc, fp, &result))) {                                             \
            return op_##first(vm, pc, fp, budget);                                                 \
        }                                                                                          \
        fp[pc->a] = result;                                                                        \
        pc++;                                                                                      \
        THEN_##second;                                                                             \
    }

#define DEFINE_GUARD(NAME, name, quick, holds)                                                     \
    static HANDLER(name##_guards_return) {                                                         \
        if (UNLIKELY(!(quick))) {                                                                  \
            return op_unless_##name(vm, pc, fp, budget);                                           \
        }                                                                                          \
        if (!(holds)) {                                                                            \
            budget -= pc->price;                                                                   \
            GO(pc->target);                                                                        \
        }                                                                                          \
        pc++;                                                                                      \
        LEAVE(B);                                                                                  \
    }

FUSIONS(DEFINE_VALUE, DEFINE_GUARD)

/* Makes a future's thunk and calls it. Its code is K, so the closure need not be read back. */
static HANDLER(closure_then_future) {
    const size_t words = closure_words(pc);
    if (UNLIKELY(!has_room(&vm->cx, words) || pc->a != pc[1].a + FIRST_ARGUMENT)) {
        return op_closure(vm, pc, fp, budget);
    }
    const Value thunk = fill_closure(take_room(&vm->cx, words), pc, fp);
    fp[pc->a] = thunk;
    pc++;
    CALL_MARKED(thunk, as_object(pc[-1].constant));
}

typedef struct {
    Opcode first;
    Opcode second;
    Handler *run;
} Fusion;

#define VALUE_ROW(FIRST, first, SECOND, second) {OP_##FIRST, OP_##SECOND, first##_then_##second},
#define GUARD_ROW(NAME, name, quick, holds) {OP_UNLESS_##NAME, OP_RETURN, name##_guards_return},

static const Fusion fusions[] = {{OP_CLOSURE, OP_FUTURE, closure_then_future},
                                 FUSIONS(VALUE_ROW, GUARD_ROW)};

void fuse_instructions(Code *code) {
    for (size_t i = 0; i + 1 < code->instruction_count; i++) {
        Instruction *pair = &code->instructions[i];
        for (size_t j = 0; j < COUNT_OF(fusions); j++) {
            if (pair[0].opcode == fusions[j].first && pair[1].opcode == fusions[j].second) {
                pair->run = fusions[j].run;
            }
        }
    }
}
