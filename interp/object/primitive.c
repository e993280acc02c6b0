/* Checks the arguments of a call against the signature, so that no primitive has to. */
#include "interp/object/primitive.h"

#include <string.h>

#include "interp/object/errors.h"
#include "support/hints.h"

typedef struct {
    Type type;
    const char *expected;
} TypedLetter;

static const TypedLetter typed_letters[128] = {
    ['s'] = {TYPE_STRING, "a string"},
    ['y'] = {TYPE_SYMBOL, "a symbol"},
    ['v'] = {TYPE_VECTOR, "a vector"},
    ['b'] = {TYPE_BYTEVECTOR, "a bytevector"},
    ['o'] = {TYPE_PORT, "a port"},
    ['C'] = {TYPE_CONTINUATION, "a continuation"},
    ['J'] = {TYPE_JOIN, "a join"},
    ['M'] = {TYPE_MONITOR, "an exclusive closure"},
    ['V'] = {TYPE_CVAR, "a cvar"},
    ['F'] = {TYPE_FLAG, "a flag"},
    ['B'] = {TYPE_ATOMIC_BOX, "an atomic box"},
    ['X'] = {TYPE_ATOMIC_FXBOX, "an atomic fxbox"},
    ['D'] = {TYPE_ATOMIC_PAIR, "an atomic pair"},
    ['E'] = {TYPE_ERROR, "an error object"},
    ['P'] = {TYPE_PROMISE, "a promise"},
    ['G'] = {TYPE_ENVIRONMENT, "an environment"},
    ['T'] = {TYPE_THREAD, "a thread"},
    ['U'] = {TYPE_MUTEX, "a mutex"},
    ['W'] = {TYPE_CONDITION_VARIABLE, "a condition variable"},
};

bool is_memory_order(Value value) {
    static const char *const orders[] = {"relaxed", "acquire", "release", "acquire-release",
                                         "sequentially-consistent"};
    for (size_t i = 0; is_symbol(value) && i < sizeof orders / sizeof orders[0]; i++) {
        if (strcmp(as_symbol(value)->name, orders[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* Returns NULL if the value fits the letter, and otherwise a description of what would. */
static const char *mismatch(char letter, Value value) {
    switch (letter) {
    case 'a':
        return NULL;
    case 'n':
        return is_number(value) ? NULL : "a number";
    case 'i':
        return is_fixnum(value) && fixnum_value(value) >= 0 ? NULL : "an exact integer from 0 up";
    case 'x':
        return is_fixnum(value) ? NULL : "a fixnum";
    case 'O':
        return is_memory_order(value) ? NULL : "a memory order";
    case 'c':
        return is_char(value) ? NULL : "a character";
    case 'p':
        return is_pair(value) ? NULL : "a pair";
    case 'f':
        return is_procedure(value) ? NULL : "a procedure";
    default: {
        const TypedLetter *typed = &typed_letters[letter & 0x7f];
        return has_type(value, typed->type) ? NULL : typed->expected;
    }
    }
}

void raise_wrong_count(Context *cx, const char *name, size_t min, size_t max, size_t got) {
    const char *plural = min == 1 ? "" : "s";
    cx->primitive = name;
    if (max == SIZE_MAX) {
        raise_error(cx, "expected at least %zu argument%s, got %zu", min, plural, got);
    }
    if (max == min) {
        raise_error(cx, "expected %zu argument%s, got %zu", min, plural, got);
    }
    raise_error(cx, "expected %zu to %zu arguments, got %zu", min, max, got);
}

_Noreturn static void wrong_count(Context *cx, const Primitive *primitive, size_t got) {
    const char *signature = primitive->signature;
    const size_t min = strcspn(signature, "|*");
    const size_t letters = strlen(signature) - (strchr(signature, '|') != NULL);
    const size_t max = strchr(signature, '*') != NULL ? SIZE_MAX : letters;
    raise_wrong_count(cx, primitive->name, min, max, got);
}

/* For the commonest letters: a bit for each Tag whose values all fit, with no need of forcing. */
static const uint8_t fitting_tags[128] = {
    ['_'] = UINT8_MAX,
    ['a'] = UINT8_MAX & ~(1 << TAG_FUTURE),
    ['n'] = 1 << TAG_FIXNUM | 1 << TAG_FLONUM,
    ['x'] = 1 << TAG_FIXNUM,
    ['p'] = 1 << TAG_PAIR,
    ['f'] = 1 << TAG_CLOSURE,
};

static inline bool plainly_fits(char letter, Value value) {
    const TypedLetter *typed = &typed_letters[letter & 0x7f];
    return (fitting_tags[letter & 0x7f] >> tag_of(value) & 1) != 0 ||
           (typed->expected != NULL && has_type(value, typed->type)) ||
           (letter == 'c' && is_char(value)) ||
           (letter == 'i' && is_fixnum(value) && fixnum_value(value) >= 0);
}

/* Whether the arguments surely need no forcing and pass the check. It calls nothing, and so is
 * quicker than the check itself. */
static bool plainly_fit(const char *signature, const Value *arguments, size_t count) {
    const char *next = signature;
    bool optional = false;
    for (size_t i = 0; i < count; i++) {
        if (*next == '|') {
            optional = true;
            next++;
        }
        next += *next != '*';
        if (!plainly_fits(next[-1], arguments[i])) {
            return false;
        }
    }
    return (*next == '\0' || *next == '|' || *next == '*' || optional) && count <= UINT32_MAX;
}

SLOW_PATH static Value check_and_call(Context *cx, const Primitive *primitive, Value *arguments,
                                      size_t count) {
    const char *next = primitive->signature;
    bool optional = false;
    char letter = '_';
    for (size_t i = 0; i < count; i++) {
        if (*next == '|') {
            optional = true;
            next++;
        }
        if (*next == '\0') {
            wrong_count(cx, primitive, count);
        }
        if (*next != '*') {
            letter = *next++;
        }
        if (letter != '_') {
            arguments[i] = touch(cx, arguments[i]);
            const char *expected = mismatch(letter, arguments[i]);
            if (expected != NULL) {
                raise_wrong_type(cx, expected, arguments[i]);
            }
        }
    }
    if (!optional && *next != '\0' && *next != '|' && *next != '*') {
        wrong_count(cx, primitive, count);
    }
    if (count > UINT32_MAX) {
        stop_at_limit(cx, "a primitive takes fewer than 2^32 arguments");
    }
    return primitive->function(cx, (Arguments){arguments, (uint32_t)count, primitive->variant});
}

Value primitive_apply(Context *cx, const Primitive *primitive, Value *arguments, size_t count) {
    cx->primitive = primitive->name;
    if (!plainly_fit(primitive->signature, arguments, count)) {
        return check_and_call(cx, primitive, arguments, count);
    }
    return primitive->function(cx, (Arguments){arguments, (uint32_t)count, primitive->variant});
}

const Primitive *primitive_named(const World *world, const char *name) {
    for (const Primitive *const *table = world->primitives; *table != NULL; table++) {
        for (const Primitive *row = *table; row->name != NULL; row++) {
            if (row->name[0] == name[0] && strcmp(row->name, name) == 0) {
                return row;
            }
        }
    }
    return NULL;
}
