/* Booleans, `eq?` and `eqv?`, and the hashes that agree with them. `equal?` and hash tables are
 * in interp/lib/core, built on these. No hash depends on a host address. */
#include <math.h>
#include <string.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/number/splitmix.h"
#include "interp/object/errors.h"
#include "interp/object/heap.h"
#include "interp/object/symbols.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/sequence.h"
#include "interp/primitives/tables.h"

static Value all_identical(Context *cx, Arguments args) {
    (void)cx;
    for (size_t i = 1; i < args.count; i++) {
        if (args.at[i] != args.at[0]) {
            return FALSE_VALUE;
        }
    }
    return TRUE_VALUE;
}

static Value booleans_identical(Context *cx, Arguments args) {
    for (size_t i = 0; i < args.count; i++) {
        if (!is_boolean(args.at[i])) {
            raise_wrong_type(cx, "a boolean", args.at[i]);
        }
    }
    return all_identical(cx, args);
}

static bool has_flat_contents(Value value) {
    return has_type(value, TYPE_STRING) || has_type(value, TYPE_BYTEVECTOR);
}

/* As `equal?`, when the first is neither a pair nor a vector. */
static Value leaves_equal(Context *cx, Arguments args) {
    if (!has_flat_contents(args.at[0]) || !has_flat_contents(args.at[1])) {
        return make_boolean(values_are_eqv(args.at[0], args.at[1]));
    }
    const Sequence a = whole_sequence(args.at[0]);
    const Sequence b = whole_sequence(args.at[1]);
    if (a.type != b.type || a.length != b.length) {
        return FALSE_VALUE;
    }
    access_sequence(cx, a, ACCESS_READ);
    access_sequence(cx, b, ACCESS_READ);
    size_t same = 0;
    while (same < a.length && load_item(a, same) == load_item(b, same)) {
        same++;
    }
    spend_steps(cx, same);
    return make_boolean(same == a.length);
}

/* ---- Hashes ---- */

/* A hash has 32 bits, so that the library can combine hashes without making bignums. */
static Value make_hash(uint64_t bits) {
    return make_index(splitmix_hash(bits) >> 32);
}

static uint64_t integer_bits(Context *cx, mpz_srcptr integer) {
    uint64_t bits = mpz_sgn(integer) < 0;
    for (size_t i = 0; i < mpz_size(integer); i++) {
        bits = splitmix_hash(bits) + mpz_getlimbn(integer, (mp_size_t)i);
    }
    spend_steps(cx, mpz_size(integer));
    return bits;
}

static uint64_t boxed_number_bits(Context *cx, Value number) {
    if (is_flonum(number)) {
        const double flonum = isnan(flonum_value(number)) ? 0 : flonum_value(number);
        uint64_t bits = 0;
        memcpy(&bits, &flonum, sizeof bits);
        return bits;
    }
    ExactView view;
    mpq_srcptr exact = view_exact(&view, number);
    const uint64_t bits = splitmix_hash(integer_bits(cx, mpq_numref(exact)));
    return bits + integer_bits(cx, mpq_denref(exact));
}

static bool is_immediate(Value value) {
    return is_fixnum(value) || tag_of(value) == TAG_IMMEDIATE;
}

/* A hash that agrees with `eqv?` and never changes, or #f if only an address can tell it apart. */
static Value eqv_hash(Context *cx, Arguments args) {
    const Value value = args.at[0];
    if (is_immediate(value)) {
        return make_hash(value);
    }
    if (is_symbol(value)) {
        return make_hash(as_symbol(value)->hash);
    }
    if (has_type(value, TYPE_PRIMITIVE)) {
        const char *name = ((const Primitive *)as_object(value))->name;
        return make_hash(hash_bytes(name, strlen(name)));
    }
    return is_number(value) ? make_hash(boxed_number_bits(cx, value)) : FALSE_VALUE;
}

/* The same, but strings and bytevectors are hashed by their contents. */
static Value leaf_hash(Context *cx, Arguments args) {
    if (!has_flat_contents(args.at[0])) {
        return eqv_hash(cx, args);
    }
    const Sequence sequence = whole_sequence(args.at[0]);
    access_sequence(cx, sequence, ACCESS_READ);
    spend_steps(cx, sequence.length);
    uint64_t bits = sequence.length;
    for (size_t i = 0; i < sequence.length; i++) {
        bits = splitmix_hash(bits) + load_item(sequence, i);
    }
    return make_hash(bits);
}

/* Agrees with `eq?`, until the next collection. */
static Value address_hash(Context *cx, Arguments args) {
    const Value value = args.at[0];
    const void *address = untag(value, tag_of(value));
    const Heap *heap = cx->world->heap;
    if (!is_immediate(value) && heap_contains(heap, address)) {
        /* The compiler's space is counted from its own end, as the host decides where that is. */
        const uint64_t offset = heap_address(heap, address);
        return make_hash(is_compiler_address(heap, offset) ? offset - heap->reserved * CHUNK_WORDS
                                                           : offset);
    }
    const Value hash = eqv_hash(cx, args);
    return hash != FALSE_VALUE ? hash : make_hash(0);
}

static Value collection_count(Context *cx, Arguments args) {
    (void)args;
    return make_index(cx->world->heap->collections);
}

PREDICATE(test_eqv, values_are_eqv(value, args.at[1]))
PREDICATE(test_false, value == FALSE_VALUE)
PREDICATE(test_boolean, is_boolean(value))
PREDICATE(test_procedure, is_procedure(value))

/* Whether both are closures of one lambda. A library tells its own closures from others by this. */
static Value same_lambda(Context *cx, Arguments args) {
    (void)cx;
    return make_boolean(is_closure(args.at[0]) && is_closure(args.at[1]) &&
                        as_closure(args.at[0])->code == as_closure(args.at[1])->code);
}

const Primitive equivalence_primitives[] = {
    PRIMITIVE("%same-lambda?", "aa", same_lambda),
    PRIMITIVE("eq?", "aa", all_identical),
    PRIMITIVE("eqv?", "aa", test_eqv),
    PRIMITIVE("boolean=?", "a*", booleans_identical),
    PRIMITIVE("symbol=?", "y*", all_identical),
    PRIMITIVE("not", "a", test_false),
    PRIMITIVE("boolean?", "a", test_boolean),
    PRIMITIVE("procedure?", "a", test_procedure),
    PRIMITIVE("%leaves-equal?", "aa", leaves_equal),
    PRIMITIVE("%eqv-hash", "a", eqv_hash),
    PRIMITIVE("%leaf-hash", "a", leaf_hash),
    PRIMITIVE("%address-hash", "a", address_hash),
    PRIMITIVE("%collection-count", "", collection_count),
    END_OF_PRIMITIVES,
};
