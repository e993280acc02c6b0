/* A PaiLisp value is one 64-bit word whose low three bits are a tag:
 *
 *    63                          8 7     3 2   0
 *   | signed integer                      | 000 |  fixnum
 *   | address, a multiple of 8            | tag |  pair, closure, flonum, future, other object
 *   | number of the constant      | 00000 | 110 |  #f, #t, (), ...
 *   | code point                  | 00001 | 110 |  character
 *
 * Fixnums have tag 0, so an aligned C pointer stored among values looks like a fixnum, and the
 * collector leaves it alone. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t Value;

typedef enum {
    TAG_FIXNUM,
    TAG_PAIR,
    TAG_CLOSURE,
    TAG_OBJECT, /* Any other object; its header gives the type. */
    TAG_FLONUM,
    TAG_FUTURE,
    TAG_IMMEDIATE,
    TAG_HEADER, /* Never a value: the first word of every object but a pair. */
} Tag;

enum {
    TAG_BITS = 3,
    TAG_MASK = 7,
    CHAR_TAG = 8 | TAG_IMMEDIATE,
};

#define IMMEDIATE(number) ((Value)(number) << 8 | TAG_IMMEDIATE)
#define FALSE_VALUE IMMEDIATE(0)
#define TRUE_VALUE IMMEDIATE(1)
#define NIL IMMEDIATE(2)
#define UNSPECIFIED IMMEDIATE(3)
#define EOF_VALUE IMMEDIATE(4)
#define UNBOUND IMMEDIATE(5) /* Marks a slot with no value yet. Programs never see it. */

#define FIXNUM_MAX ((INT64_C(1) << 60) - 1)
#define FIXNUM_MIN (-(INT64_C(1) << 60))

static inline Tag tag_of(Value value) {
    return (Tag)(value & TAG_MASK);
}

/* In this form the host needs one instruction fewer than it does to compare tag_of. */
static inline bool has_tag(Value value, Tag tag) {
    return ((value - tag) & TAG_MASK) == 0;
}

static inline Value tag_pointer(const void *pointer, Tag tag) {
    return (Value)(uintptr_t)pointer + tag;
}

static inline void *untag(Value value, Tag tag) {
    return (void *)(uintptr_t)(value - tag);
}

static inline bool is_fixnum(Value value) {
    return has_tag(value, TAG_FIXNUM);
}

static inline bool fits_fixnum(int64_t number) {
    return number >= FIXNUM_MIN && number <= FIXNUM_MAX;
}

static inline Value make_fixnum(int64_t number) {
    return (Value)number << TAG_BITS;
}

static inline int64_t fixnum_value(Value value) {
    return (int64_t)value >> TAG_BITS;
}

/* For a fixnum that is known not to be negative. */
static inline size_t index_value(Value value) {
    return (size_t)(value >> TAG_BITS);
}

static inline Value make_index(size_t index) {
    return (Value)index << TAG_BITS;
}

static inline Value make_boolean(bool truth) {
    return truth ? TRUE_VALUE : FALSE_VALUE;
}

static inline bool is_boolean(Value value) {
    return value == TRUE_VALUE || value == FALSE_VALUE;
}

static inline bool is_char(Value value) {
    return (value & 0xff) == CHAR_TAG;
}

static inline Value make_char(uint32_t code_point) {
    return (Value)code_point << 8 | CHAR_TAG;
}

static inline uint32_t char_value(Value value) {
    return (uint32_t)(value >> 8);
}

static inline bool is_pair(Value value) {
    return has_tag(value, TAG_PAIR);
}

static inline bool is_closure(Value value) {
    return has_tag(value, TAG_CLOSURE);
}

static inline bool is_flonum(Value value) {
    return has_tag(value, TAG_FLONUM);
}

static inline bool is_future(Value value) {
    return has_tag(value, TAG_FUTURE);
}

/* Stores into an object that other CEs may be reading. Under `native` they must see what the value
 * points to as initialised, hence the release. */
static inline void store_release(Value *slot, Value value) {
    __atomic_store_n(slot, value, __ATOMIC_RELEASE);
}

/* Reads such a slot exactly once, so that a check and the use that follows see the same value. */
static inline Value load_acquire(const Value *slot) {
    return __atomic_load_n(slot, __ATOMIC_ACQUIRE);
}
