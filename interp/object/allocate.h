/* Allocates objects in the simulated heap. Nothing here collects garbage: when the heap needs
 * it, a collection is requested, and runs between VM instructions. A full heap ends the run. The
 * size and order of allocations decide simulated cycles, so changing either changes results. */
#pragma once

#include "interp/object/context.h"
#include "interp/object/heap.h"

enum {
    PREFETCH_WORDS = 128
};

Value *allocate_slowly(Context *cx, size_t words);

static inline bool has_room(const Context *cx, size_t words) {
    return (uintptr_t)cx->free + words * sizeof(Value) <= (uintptr_t)cx->limit;
}

static inline Value *take_room(Context *cx, size_t words) {
    Value *start = cx->free;
    __builtin_prefetch(start + PREFETCH_WORDS, 1);
    cx->free += words;
    return start;
}

/* The words are not initialised. The VM charges for them when the primitive returns. */
static inline Value *allocate_words(Context *cx, size_t words) {
    cx->unpaid_words += words;
    if (words > BIG_OBJECT_WORDS || !has_room(cx, words)) {
        return allocate_slowly(cx, words);
    }
    report_object(cx, cx->free);
    return take_room(cx, words);
}

/* A zeroed object of `bytes`, header included, whose values begin at byte `values_offset`. Pass
 * `bytes` for both when it holds no values. Zero is the fixnum 0. */
void *allocate_object(Context *cx, Type type, size_t values_offset, size_t bytes);

#define NEW_OBJECT(cx, type, Struct, first_value)                                                  \
    ((Struct *)allocate_object(cx, type, offsetof(Struct, first_value), sizeof(Struct)))
#define NEW_RAW_OBJECT(cx, type, Struct)                                                           \
    ((Struct *)allocate_object(cx, type, sizeof(Struct), sizeof(Struct)))

static inline Value cons(Context *cx, Value first, Value rest) {
    Value *words = allocate_words(cx, 2);
    words[0] = first;
    words[1] = rest;
    return tag_pointer(words, TAG_PAIR);
}

static inline Value fill_flonum(Value *words, double number) {
    Flonum *flonum = (Flonum *)words;
    flonum->header = HEADER(TYPE_FLONUM, ALL_RAW, 1);
    flonum->number = number;
    return tag_pointer(flonum, TAG_FLONUM);
}

static inline Value make_flonum(Context *cx, double number) {
    return fill_flonum(allocate_words(cx, 2), number);
}

Value make_list(Context *cx, const Value *items, size_t count);

/* Any type that is laid out as a Vector. */
Value make_slots(Context *cx, Type type, size_t length, Value fill);

/* The same, holding a copy of `items`. */
Value make_slots_from(Context *cx, Type type, const Value *items, size_t count);

/* These two are filled with zeros. */
Value make_string(Context *cx, size_t length);
Value make_bytevector(Context *cx, size_t length);

/* An unbound global variable. */
Cell *make_cell(Context *cx, Value name);
