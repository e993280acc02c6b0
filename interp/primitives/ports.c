/* Making, testing and closing ports. A variant here is the PortUse that the primitive is about. */
#include <string.h>

#include "interp/io/port.h"
#include "interp/io/streams.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/utf8.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/sequence.h"
#include "interp/primitives/tables.h"

static bool has_use(Value value, PortUse use) {
    return has_type(value, TYPE_PORT) && (as_port(value)->uses & use) != 0;
}

PREDICATE(test_use, has_use(value, args.variant))

static Value is_open_for(Context *cx, Arguments args) {
    begin_ordered(cx);
    const bool open = has_use(args.at[0], args.variant) && as_port(args.at[0])->open;
    end_ordered(cx);
    return make_boolean(open);
}

static Value close_port(Context *cx, Arguments args) {
    check_port_uses(cx, args.at[0], args.variant);
    begin_ordered(cx);
    port_close(cx, as_port(args.at[0]));
    end_ordered(cx);
    return UNSPECIFIED;
}

/* ---- The standard ports ---- */

static Port *make_standard_port(Context *cx, Root root) {
    if (root == ROOT_INPUT_PORT) {
        Port *port = make_port(cx, PORT_INPUT | PORT_TEXTUAL, PORT_STANDARD);
        port->position.file = "standard input";
        return port;
    }
    Port *port = make_port(cx, PORT_OUTPUT | PORT_TEXTUAL | PORT_BINARY, PORT_STANDARD);
    port->output =
        root == ROOT_OUTPUT_PORT ? cx->world->streams->output : cx->world->streams->error;
    return port;
}

/* They are numbered as their descriptors usually are. */
static Value standard_port(Context *cx, Arguments args) {
    static const Root roots[] = {ROOT_INPUT_PORT, ROOT_OUTPUT_PORT, ROOT_ERROR_PORT};
    if (index_value(args.at[0]) > 2) {
        raise_wrong_type(cx, "0, 1 or 2", args.at[0]);
    }
    const Root root = roots[index_value(args.at[0])];
    Value *slot = &cx->world->roots[root];
    if (load_acquire(slot) == FALSE_VALUE) {
        begin_ordered(cx);
        if (load_acquire(slot) == FALSE_VALUE) {
            store_release(slot, object_value(make_standard_port(cx, root)));
        }
        end_ordered(cx);
    }
    return load_acquire(slot);
}

/* ---- String and bytevector ports ---- */

static Value copy_bytes(Context *cx, const void *bytes, size_t length) {
    const Value copy = make_bytevector(cx, length);
    memcpy(as_bytevector(copy)->bytes, bytes, length);
    spend_steps(cx, length);
    return copy;
}

static Value open_input_string(Context *cx, Arguments args) {
    access_sequence(cx, whole_sequence(args.at[0]), ACCESS_READ);
    const Buffer *text = string_to_utf8(cx, args.at[0]);
    const Value bytes = copy_bytes(cx, text->bytes, text->length);
    Port *port = make_memory_port(cx, PORT_INPUT | PORT_TEXTUAL, bytes);
    port->position.file = "string port";
    return object_value(port);
}

static Value open_input_bytevector(Context *cx, Arguments args) {
    const Sequence original = whole_sequence(args.at[0]);
    access_sequence(cx, original, ACCESS_READ);
    const Value bytes = copy_bytes(cx, original.items, original.length);
    return object_value(make_memory_port(cx, PORT_INPUT | PORT_BINARY, bytes));
}

static Value open_memory_output(Context *cx, Arguments args) {
    return object_value(make_memory_port(cx, PORT_OUTPUT | args.variant, make_bytevector(cx, 0)));
}

/* What was written can still be had once the port is closed. */
static const Port *begin_reading_output(Context *cx, Value value, PortUse use,
                                        const char *expected) {
    const Port *port = as_port(value);
    if (port->kind != PORT_IN_MEMORY || port->uses != (PORT_OUTPUT | use)) {
        raise_wrong_type(cx, expected, value);
    }
    begin_ordered(cx);
    return port;
}

static Value get_output_string(Context *cx, Arguments args) {
    const Port *port = begin_reading_output(cx, args.at[0], PORT_TEXTUAL, "a string output port");
    const char *text = (const char *)as_bytevector(port->bytes)->bytes;
    const Value string = string_from_utf8(cx, text, port->offset);
    spend_steps(cx, port->offset);
    end_ordered(cx);
    return string;
}

static Value get_output_bytevector(Context *cx, Arguments args) {
    const Port *port =
        begin_reading_output(cx, args.at[0], PORT_BINARY, "a bytevector output port");
    const Value bytes = copy_bytes(cx, as_bytevector(port->bytes)->bytes, port->offset);
    end_ordered(cx);
    return bytes;
}

const Primitive ports_primitives[] = {
    VARIANT("port?", "a", test_type, TYPE_PORT),
    VARIANT("input-port?", "a", test_use, PORT_INPUT),
    VARIANT("output-port?", "a", test_use, PORT_OUTPUT),
    VARIANT("textual-port?", "a", test_use, PORT_TEXTUAL),
    VARIANT("binary-port?", "a", test_use, PORT_BINARY),
    VARIANT("input-port-open?", "o", is_open_for, PORT_INPUT),
    VARIANT("output-port-open?", "o", is_open_for, PORT_OUTPUT),
    PRIMITIVE("close-port", "o", close_port),
    VARIANT("close-input-port", "o", close_port, PORT_INPUT),
    VARIANT("close-output-port", "o", close_port, PORT_OUTPUT),
    PRIMITIVE("%standard-port", "i", standard_port),
    PRIMITIVE("open-input-string", "s", open_input_string),
    PRIMITIVE("open-input-bytevector", "b", open_input_bytevector),
    VARIANT("open-output-string", "", open_memory_output, PORT_TEXTUAL),
    VARIANT("open-output-bytevector", "", open_memory_output, PORT_BINARY),
    PRIMITIVE("get-output-string", "o", get_output_string),
    PRIMITIVE("get-output-bytevector", "o", get_output_bytevector),
    END_OF_PRIMITIVES,
};
