/* A port in memory keeps its bytes in the heap. Any other port passes its work to an output
 * buffer or to standard input. */
#include "interp/io/port.h"

#include <string.h>

#include "interp/io/host.h"
#include "interp/io/streams.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/text/lexer.h"

Port *make_port(Context *cx, uint32_t uses, PortKind kind) {
    Port *port = NEW_OBJECT(cx, TYPE_PORT, Port, bytes);
    port->uses = uses;
    port->kind = kind;
    port->open = true;
    port->position = (Position){.line = 1, .column = 1};
    port->bytes = FALSE_VALUE;
    return port;
}

Port *make_memory_port(Context *cx, uint32_t uses, Value bytes) {
    Port *port = make_port(cx, uses, PORT_IN_MEMORY);
    port->bytes = bytes;
    return port;
}

void check_port_uses(Context *cx, Value port, uint32_t uses) {
    const uint32_t missing = uses & ~as_port(port)->uses;
    if ((missing & (PORT_INPUT | PORT_OUTPUT)) != 0) {
        raise_wrong_type(cx, (missing & PORT_INPUT) != 0 ? "an input port" : "an output port",
                         port);
    }
    if (missing != 0) {
        raise_wrong_type(cx, missing == PORT_TEXTUAL ? "a textual port" : "a binary port", port);
    }
}

Port *begin_port_operation(Context *cx, Value port, uint32_t uses) {
    check_port_uses(cx, port, uses);
    begin_ordered(cx);
    if (!as_port(port)->open) {
        raise_error(cx, "the port is closed");
    }
    return as_port(port);
}

void port_close(Context *cx, Port *port) {
    if (port->output != NULL && port->kind == PORT_TO_FILE) {
        streams_close_file(cx, port->output);
    } else if (port->output != NULL) {
        output_buffer_flush(cx, port->output);
    }
    if ((port->uses & PORT_INPUT) != 0) {
        port->bytes = FALSE_VALUE;
    }
    port->output = NULL;
    port->open = false;
}

static void write_to_memory(Context *cx, Port *port, const void *bytes, size_t length) {
    const Bytevector *old = as_bytevector(port->bytes);
    if (length > old->length - port->offset) {
        port->bytes = make_bytevector(cx, 2 * port->offset + length);
        memcpy(as_bytevector(port->bytes)->bytes, old->bytes, port->offset);
    }
    memcpy(as_bytevector(port->bytes)->bytes + port->offset, bytes, length);
    port->offset += length;
}

void port_write(Context *cx, Port *port, const void *bytes, size_t length) {
    if (length == 0) {
        return;
    }
    if (port->kind == PORT_IN_MEMORY) {
        write_to_memory(cx, port, bytes, length);
    } else {
        streams_write(cx, port->output, bytes, length);
    }
    spend_steps(cx, length);
}

UnreadInput port_unread(Context *cx, const Port *port) {
    if (port->kind == PORT_STANDARD) {
        return standard_input_unread(cx, &cx->world->streams->input);
    }
    const Bytevector *all = as_bytevector(port->bytes);
    return (UnreadInput){(const char *)all->bytes + port->offset, all->length - port->offset, true};
}

void port_await(Context *cx) {
    /* The user must see the prompt before answering it. */
    output_buffer_flush(cx, cx->world->streams->output);
    standard_input_await(cx, &cx->world->streams->input);
}

void port_advance(Context *cx, Port *port, UnreadInput unread, size_t seen, size_t taken) {
    if (port->kind == PORT_STANDARD) {
        StandardInput *input = &cx->world->streams->input;
        if (seen > input->seen) {
            note_standard_input(cx, unread.bytes + input->seen, seen - input->seen);
            input->seen = seen;
        }
        input->seen -= taken;
        input->start += taken;
    } else {
        port->offset += taken;
    }
    port->position = position_after(port->position, unread.bytes, taken);
    spend_steps(cx, seen);
}
