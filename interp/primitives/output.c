/* Writing to ports. Each primitive passes all its text to the port at once, so the output of two
 * processes never interleaves within one call. */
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
static Value print(Context *cx, Arguments args) {
    Port *port = begin_port_operation(cx, args.at[1], TEXT_OUTPUT);
    Buffer *text = scratch_buffer(cx);
    if (!print_value(cx, text, args.at[0], (PrintStyle)args.variant)) {
        end_ordered(cx);
        return FALSE_VALUE;
    }
    return finish_writing(cx, port, text->bytes, text->length);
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
    access_sequence(cx, part, ACCESS_READ);
    const Buffer *text = utf8_encode(cx, part.items, part.length);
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
    access_sequence(cx, part, ACCESS_READ);
    return finish_writing(cx, port, part.items, part.length);
}

static Value flush_output_port(Context *cx, Arguments args) {
    const Port *port = begin_port_operation(cx, args.at[0], PORT_OUTPUT);
    if (port->output != NULL) {
        output_buffer_flush(cx, port->output);
    }
    end_ordered(cx);
    return UNSPECIFIED;
}

const Primitive output_primitives[] = {
    VARIANT("%display", "ao", print, PRINT_DISPLAY),
    VARIANT("%write", "ao", print, PRINT_WRITE),
    VARIANT("%write-simple", "ao", print, PRINT_WRITE),
    VARIANT("%write-shared", "ao", print, PRINT_WRITE_SHARED),
    PRIMITIVE("%unready-futures", "_", list_unready_futures),
    PRIMITIVE("%newline", "o", write_newline),
    VARIANT("%write-char", "co", print, PRINT_DISPLAY),
    PRIMITIVE("%write-string", "so|ii", write_string),
    PRIMITIVE("%write-u8", "ao", write_u8),
    PRIMITIVE("%write-bytevector", "bo|ii", write_bytevector),
    PRIMITIVE("%flush-output-port", "o", flush_output_port),
    END_OF_PRIMITIVES,
};
