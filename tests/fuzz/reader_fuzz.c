/* The Lisp reader. What it reads must be written as a text that reads back as the same datum. */
#include <string.h>

#include "interp/number/arithmetic.h"
#include "interp/object/scratch.h"
#include "interp/primitives/sequence.h"
#include "interp/text/printer.h"
#include "interp/text/reader.h"
#include "tests/fuzz/support/fuzz.h"
#include "tests/fuzz/support/lisp_rig.h"

enum {
    MAX_COMPARED = 2000
};

/* Data may be circular, so whatever lies beyond `*fuel` objects counts as alike. */
static bool alike(Value a, Value b, int *fuel) {
    if (--*fuel < 0) {
        return true;
    }
    if (is_pair(a) && is_pair(b)) {
        return alike(car(a), car(b), fuel) && alike(cdr(a), cdr(b), fuel);
    }
    const bool is_vector = has_type(a, TYPE_VECTOR);
    if (!is_vector && !has_type(a, TYPE_STRING) && !has_type(a, TYPE_BYTEVECTOR)) {
        return values_are_eqv(a, b);
    }
    const Sequence first = whole_sequence(a);
    if (!has_type(b, first.type) || whole_sequence(b).length != first.length) {
        return false;
    }
    for (size_t i = 0; i < first.length; i++) {
        const Value x = load_item(first, i);
        const Value y = load_item(whole_sequence(b), i);
        if (is_vector ? !alike(x, y, fuel) : x != y) {
            return false;
        }
    }
    return true;
}

typedef struct {
    Reader reader;
    Value datum;
} Reading;

static Reading start_reading(const char *text, size_t length) {
    return (Reading){.reader = {.text = text, .length = length, .position = {"input.scm", 1, 1}}};
}

static void read_next(Context *cx, void *argument) {
    Reading *reading = argument;
    reading->datum = read_datum(cx, &reading->reader, positions_create(cx));
}

static const Buffer *written(Context *cx, Value datum) {
    Buffer *text = scratch_buffer(cx);
    print_value(cx, text, datum, PRINT_WRITE_SHARED);
    return text;
}

static void check_round_trip(Context *cx, Value datum) {
    const Buffer *text = written(cx, datum);
    Reading again = start_reading(text->bytes, text->length);
    require(attempt(cx, read_next, &again) && again.reader.offset == text->length,
            "what is written reads as one datum", text->bytes);
    int fuel = MAX_COMPARED;
    require(alike(datum, again.datum, &fuel), "it reads as an equal datum", text->bytes);
    require(strcmp(written(cx, again.datum)->bytes, text->bytes) == 0,
            "it reads with the same sharing", text->bytes);
}

/* It goes on after an error, as the REPL does. */
static void read_all(Context *cx, void *unused) {
    (void)unused;
    Reading reading = start_reading(cx->world->invocation.text, cx->world->invocation.text_length);
    while (reading.reader.offset < reading.reader.length) {
        const size_t before = reading.reader.offset;
        if (attempt(cx, read_next, &reading) && reading.datum != EOF_VALUE) {
            check_round_trip(cx, reading.datum);
        }
        require(reading.reader.offset > before, "the reader moves on", "");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    with_world(data, size, read_all);
    return 0;
}
