/* Reading from ports. A primitive that has to wait for standard input is called again from its
 * start. So each checks that all it needs has arrived before it allocates, charges or consumes
 * anything. */
#include <string.h>

#include "interp/io/port.h"
#include "interp/object/allocate.h"
#include "interp/object/utf8.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/sequence.h"
#include "interp/primitives/tables.h"
#include "interp/text/reader.h"

enum {
    TEXT_INPUT = PORT_INPUT | PORT_TEXTUAL,
    BINARY_INPUT = PORT_INPUT | PORT_BINARY,
};

enum {
    PEEK,
    CONSUME,
};

static Value eof_object(Context *cx, Arguments args) {
    (void)cx;
    (void)args;
    return EOF_VALUE;
}

PREDICATE(is_eof_object, value == EOF_VALUE)

/* Input takes no simulated time, so it is always ready. */
static Value is_ready(Context *cx, Arguments args) {
    begin_port_operation(cx, args.at[0], args.variant);
    end_ordered(cx);
    return TRUE_VALUE;
}

/* ---- Text ---- */

/* Returns the character at `*at` and moves past it, or returns EOF_VALUE. Waits for more input if
 * the character has not all arrived. */
static Value take_character(Context *cx, UnreadInput unread, size_t *at) {
    const size_t left = unread.length - *at;
    if (!unread.complete && (left == 0 || utf8_is_incomplete(unread.bytes + *at, left))) {
        port_await(cx);
    }
    return left > 0 ? make_char(utf8_next(unread.bytes, unread.length, at)) : EOF_VALUE;
}

static Value next_char(Context *cx, Arguments args) {
    Port *port = begin_port_operation(cx, args.at[0], TEXT_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    size_t length = 0;
    const Value character = take_character(cx, unread, &length);
    port_advance(cx, port, unread, length, args.variant == CONSUME ? length : 0);
    end_ordered(cx);
    return character;
}

static Value read_string(Context *cx, Arguments args) {
    const size_t wanted = index_value(args.at[0]);
    Port *port = begin_port_operation(cx, args.at[1], TEXT_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    size_t end = 0;
    size_t count = 0;
    while (count < wanted && take_character(cx, unread, &end) != EOF_VALUE) {
        count++;
    }
    const Value text = end > 0 || wanted == 0 ? string_from_utf8(cx, unread.bytes, end) : EOF_VALUE;
    port_advance(cx, port, unread, end, end);
    end_ordered(cx);
    return text;
}

static Value read_line(Context *cx, Arguments args) {
    Port *port = begin_port_operation(cx, args.at[0], TEXT_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    size_t end = 0;
    while (end < unread.length && unread.bytes[end] != '\n' && unread.bytes[end] != '\r') {
        end++;
    }
    if (end == unread.length && !unread.complete) {
        port_await(cx);
    }
    /* Only a string port can hold a return, so this never has to wait for the second byte. */
    const bool two_bytes = end + 1 < unread.length && memcmp(unread.bytes + end, "\r\n", 2) == 0;
    const size_t taken = end == unread.length ? end : end + (two_bytes ? 2 : 1);
    const Value line = taken > 0 ? string_from_utf8(cx, unread.bytes, end) : EOF_VALUE;
    port_advance(cx, port, unread, taken, taken);
    end_ordered(cx);
    return line;
}

/* Returns false when the reader unwinds, leaving the reason in the context. */
static bool try_reading(Context *cx, Reader *reader, Value *datum) {
    jmp_buf *outer = cx->catcher;
    jmp_buf catcher;
    cx->catcher = &catcher;
    if (_setjmp(catcher) != 0) {
        cx->catcher = outer;
        if (ends_run(cx->unwinding)) {
            unwind(cx, cx->unwinding);
        }
        return false;
    }
    *datum = read_datum(cx, reader, NULL);
    cx->catcher = outer;
    return true;
}

static Value read_from_port(Context *cx, Arguments args) {
    Port *port = begin_port_operation(cx, args.at[0], TEXT_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    Reader reader = {.text = unread.bytes,
                     .length = unread.length,
                     .position = port->position,
                     .fold_case = port->fold_case,
                     .more_may_follow = !unread.complete};
    Value datum = UNSPECIFIED;
    const bool well_formed = try_reading(cx, &reader, &datum);
    if (datum == UNBOUND) {
        port_await(cx);
    }
    /* The port moves past bad syntax too, so that a program can catch the error and go on. */
    port->fold_case = reader.fold_case;
    port_advance(cx, port, unread, reader.offset, reader.offset);
    if (!well_formed) {
        unwind(cx, cx->unwinding);
    }
    end_ordered(cx);
    return datum;
}

/* ---- Bytes. Binary input ports are all in memory, so these never wait. ---- */

static Value next_u8(Context *cx, Arguments args) {
    Port *port = begin_port_operation(cx, args.at[0], BINARY_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    Value byte = EOF_VALUE;
    if (unread.length > 0) {
        byte = make_index((uint8_t)unread.bytes[0]);
        port_advance(cx, port, unread, 1, args.variant == CONSUME ? 1 : 0);
    }
    end_ordered(cx);
    return byte;
}

static Value read_bytevector(Context *cx, Arguments args) {
    const size_t wanted = index_value(args.at[0]);
    Port *port = begin_port_operation(cx, args.at[1], BINARY_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    const size_t count = wanted < unread.length ? wanted : unread.length;
    Value bytes = EOF_VALUE;
    if (count > 0 || wanted == 0) {
        bytes = make_bytevector(cx, count);
        memcpy(as_bytevector(bytes)->bytes, unread.bytes, count);
        port_advance(cx, port, unread, count, count);
    }
    end_ordered(cx);
    return bytes;
}

static Value read_into_bytevector(Context *cx, Arguments args) {
    Sequence target = sequence_part(cx, args.at[0], args, 2);
    const size_t wanted = target.length;
    Port *port = begin_port_operation(cx, args.at[1], BINARY_INPUT);
    const UnreadInput unread = port_unread(cx, port);
    const size_t count = wanted < unread.length ? wanted : unread.length;
    target.length = count;
    access_sequence(cx, target, ACCESS_WRITE);
    memcpy(target.items, unread.bytes, count);
    end_bulk_write(cx);
    port_advance(cx, port, unread, count, count);
    end_ordered(cx);
    return count > 0 || wanted == 0 ? make_index(count) : EOF_VALUE;
}

const Primitive input_primitives[] = {
    PRIMITIVE("eof-object", "", eof_object),
    PRIMITIVE("eof-object?", "a", is_eof_object),
    VARIANT("%char-ready?", "o", is_ready, TEXT_INPUT),
    VARIANT("%u8-ready?", "o", is_ready, BINARY_INPUT),
    VARIANT("%read-char", "o", next_char, CONSUME),
    VARIANT("%peek-char", "o", next_char, PEEK),
    PRIMITIVE("%read-string", "io", read_string),
    PRIMITIVE("%read-line", "o", read_line),
    PRIMITIVE("%read", "o", read_from_port),
    VARIANT("%read-u8", "o", next_u8, CONSUME),
    VARIANT("%peek-u8", "o", next_u8, PEEK),
    PRIMITIVE("%read-bytevector", "io", read_bytevector),
    PRIMITIVE("%read-bytevector!", "bo|ii", read_into_bytevector),
    END_OF_PRIMITIVES,
};
