/* The layout of objects. A pair is two words with no header. Every other object is
 *
 *   | header | `raw` words that the collector skips | values that it traces |
 *
 * so a module can define a layout of its own without changing the collector. A `raw` of ALL_RAW
 * means that the object holds no values. The size of a heap object affects simulated time.
 *
 * Symbols, cells, primitives and code are outside the heap and never move. */
#pragma once

#include "interp/object/value.h"
#include "sim/ce.h"

typedef enum {
#define TYPE(constant, name) constant,
#include "interp/object/types.def"
#undef TYPE
    TYPE_COUNT,
} Type;

extern const char *const type_names[TYPE_COUNT];

/*   63            24 23     16 15      8 7      0
 *  | words after it |   raw   |   type  | header tag | */
typedef uint64_t Header;

enum {
    ALL_RAW = 0xff
};

#define HEADER(type, raw, words)                                                                   \
    ((Header)(words) << 24 | (Header)(raw) << 16 | (Header)(type) << 8 | TAG_HEADER)

static inline Type header_type(Header header) {
    return (Type)(header >> 8 & 0xff);
}

static inline size_t header_raw(Header header) {
    return header >> 16 & 0xff;
}

static inline size_t header_words(Header header) {
    return header >> 24;
}

static inline void *as_object(Value value) {
    return untag(value, TAG_OBJECT);
}

static inline Value object_value(const void *object) {
    return tag_pointer(object, TAG_OBJECT);
}

static inline bool has_type(Value value, Type type) {
    /* Comparing the header's tag too lets the host do it in one instruction. */
    return has_tag(value, TAG_OBJECT) &&
           (uint16_t)(*(const Header *)as_object(value)) == HEADER(type, 0, 0);
}

/* A position in a program's text. `file` is NULL for none, or else lasts for the whole run. */
typedef struct {
    const char *file;
    uint32_t line;
    uint32_t column;
} Position;

typedef struct {
    Value car;
    Value cdr;
} Pair;

typedef struct {
    Header header;
    double number;
} Flonum;

/* Also the layout of TYPE_VALUES, TYPE_BOX and TYPE_RECORD. */
typedef struct {
    Header header;
    Value items[];
} Vector;

typedef struct {
    Header header;
    size_t length;
    uint32_t chars[];
} String;

typedef struct {
    Header header;
    size_t length;
    uint8_t bytes[];
} Bytevector;

typedef struct Symbol {
    Header header;
    struct Symbol *next; /* In its bucket of the symbol table. */
    uint32_t hash;       /* Of the name, so the same in every run. */
    uint32_t length;
    char name[]; /* UTF-8, followed by a NUL. */
} Symbol;

/* A global variable. Compiled code points straight at it. */
typedef struct Cell {
    Header header;
    Value value; /* UNBOUND until it is defined. */
    Value name;
    struct Cell *next; /* All cells are roots. */
    uint32_t index;    /* In the order of making. */
    uint32_t place;    /* In the order of first assignment, from 1; or 0. See access.h. */
    bool built_in;     /* It began with its built-in value, and no `define` of it has been seen. */
    bool assigned;     /* The compiler has seen a `set!` of it. */
    uint8_t definitions; /* How many the prescan has seen, up to 2. */
} Cell;

/* What all code objects begin with; the VM defines the rest. */
typedef struct {
    Header header;
    Value name; /* A symbol, or #f. */
} CodeHead;

typedef struct {
    Header header;
    Value code;
    Value captured[];
} Closure;

typedef enum {
    ERROR_GENERAL,
    ERROR_READ,
    ERROR_SYNTAX,
    ERROR_FILE,
    ERROR_UNBOUND, /* Its one irritant is the variable's name. */
} ErrorKind;

typedef struct {
    Header header;
    ErrorKind kind;
    Position position; /* Where C code found the fault; none for a call of `error`. */
    Value message;     /* A string, unless a program gave `error` something else. */
    Value irritants;
} Error;

/* A first-in, first-out queue, linked through the processes in it. */
typedef struct {
    struct Process *first;
    struct Process *last;
} ProcessQueue;

typedef struct {
    Header header;
    ProcessQueue waiters;
    SimLock lock;
    struct Process *process; /* The one that evaluates it, until that ends. */
    int64_t pid;
    int64_t last_forcer; /* Its repeated touches are left out of the trace. */
    Cycles determined_at;
    Value value;   /* UNBOUND until determined, and never a future. */
    Value failure; /* What its process raised instead, or #f. */
    Value shelved; /* (thunk parameters . CE) if it starts only when first forced; or #f. */
} Future;

static inline Pair *as_pair(Value value) {
    return untag(value, TAG_PAIR);
}

static inline Value car(Value pair) {
    return load_acquire(&as_pair(pair)->car);
}

static inline Value cdr(Value pair) {
    return load_acquire(&as_pair(pair)->cdr);
}

static inline double flonum_value(Value value) {
    return ((const Flonum *)untag(value, TAG_FLONUM))->number;
}

static inline Closure *as_closure(Value value) {
    return untag(value, TAG_CLOSURE);
}

static inline Future *as_future(Value value) {
    return untag(value, TAG_FUTURE);
}

static inline Vector *as_vector(Value value) {
    return as_object(value);
}

static inline size_t vector_length(Value value) {
    return header_words(as_vector(value)->header);
}

static inline bool is_vector_item(Value vector, Value index) {
    return has_type(vector, TYPE_VECTOR) && is_fixnum(index) &&
           index_value(index) < vector_length(vector);
}

static inline String *as_string(Value value) {
    return as_object(value);
}

static inline Bytevector *as_bytevector(Value value) {
    return as_object(value);
}

static inline bool is_symbol(Value value) {
    return has_type(value, TYPE_SYMBOL);
}

static inline const Symbol *as_symbol(Value value) {
    return as_object(value);
}

static inline bool is_number(Value value) {
    return is_fixnum(value) || is_flonum(value) || has_type(value, TYPE_BIGNUM) ||
           has_type(value, TYPE_RATIO);
}

static inline bool is_procedure(Value value) {
    return is_closure(value) || has_type(value, TYPE_PRIMITIVE);
}
