/* Writing to ports. Each primitive hands its port all of its text at once, so it stays whole. */
#include "interp/io/port.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/utf8.h"
#include "interp/primitives/sequence.h"
#include "interp/primitives/tables.h"
#include "interp/text/printer.h"

enum {
    TEXT_OUTPUT = PORT_OUTPUT | PORT_TEXTUAL,
    BINARY_OUTPUT = PORT_OUTPUT | PORT_BINARY,
};

static Value finish_writing(Context *cx, Port *port, const void *bytes, size_t length) {
    port_write(cx, port, bytes, length);
    end_ordered(cx);
    return UNSPECIFIED;
}

/* Gives #f and writes nothing when the value holds a future that is not ready. */
static Value print(Context *cx, Arguments args, PrintStyle style) {
    Port *port = begin_port_operation(cx, args.at[1], TEXT_OUTPUT);
    Buffer *text = scratch_buffer(cx);
    if (!print_value(cx, text, args.at[0], style)) {
        end_ordered(cx);
        return FALSE_VALUE;
    }
    return finish_writing(cx, port, text->bytes, text->length);
}

static Value display_value(Context *cx, Arguments args) {
    return print(cx, args, PRINT_DISPLAY);
}

static Value write_value(Context *cx, Arguments args) {
    return print(cx, args, PRINT_WRITE);
}

static Value write_shared(Context *cx, Arguments args) {
    return print(cx, args, PRINT_WRITE_SHARED);
}

static Value list_unready_futures(Context *cx, Arguments args) {
    return unready_futures(cx, args.at[0]);
}

static Value write_newline(Context *cx, Arguments args) {
    return finish_writing(cx, begin_port_operation(cx, args.at[0], TEXT_OUTPUT), "\n", 1);
}

static Value write_string(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 2);
    Port *port = begin_port_operation(cx, args.at[1], TEXT_OUTPUT);
    note_sequence(cx, part, ACCESS_READ);
    Buffer *text = scratch_buffer(cx);
    for (size_t i = 0; i < part.length; i++) {
        utf8_append(text, char_value(load_item(part, i)));
    }
    return finish_writing(cx, port, text->bytes, text->length);
}

static Value write_u8(Context *cx, Arguments args) {
    if (!is_fixnum(args.at[0]) || index_value(args.at[0]) > UINT8_MAX) {
        raise_wrong_type(cx, "an exact integer from 0 to 255", args.at[0]);
    }
    const uint8_t byte = (uint8_t)index_value(args.at[0]);
    return finish_writing(cx, begin_port_operation(cx, args.at[1], BINARY_OUTPUT), &byte, 1);
}

static Value write_bytevector(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 2);
    Port *port = begin_port_operation(cx, args.at[1], BINARY_OUTPUT);
    note_sequence(cx, part, ACCESS_READ);
    return finish_writing(cx, port, part.items, part.length);
}

static Value flush_output_port(Context *cx, Arguments args) {
    const Port *port = begin_port_operation(cx, args.at[0], PORT_OUTPUT);
    if (port->sink != NULL) {
        sink_flush(cx, port->sink);
    }
    end_ordered(cx);
    return UNSPECIFIED;
}

const Primitive output_primitives[] = {
    PRIMITIVE("%display", "ao", display_value),
    PRIMITIVE("%write", "ao", write_value),
    PRIMITIVE("%write-simple", "ao", write_value),
    PRIMITIVE("%write-shared", "ao", write_shared),
    PRIMITIVE("%unready-futures", "_", list_unready_futures),
    PRIMITIVE("%newline", "o", write_newline),
    PRIMITIVE("%write-char", "co", display_value),
    PRIMITIVE("%write-string", "so|ii", write_string),
    PRIMITIVE("%write-u8", "ao", write_u8),
    PRIMITIVE("%write-bytevector", "bo|ii", write_bytevector),
    PRIMITIVE("%flush-output-port", "o", flush_output_port),
    END_OF_PRIMITIVES,
};
