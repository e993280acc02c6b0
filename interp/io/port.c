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
    if (port->sink != NULL && port->kind == PORT_TO_FILE) {
        streams_close_file(cx, port->sink);
    } else if (port->sink != NULL) {
        sink_flush(cx, port->sink);
    }
    if ((port->uses & PORT_INPUT) != 0) {
        port->bytes = FALSE_VALUE;
    }
    port->sink = NULL;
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
        streams_write(cx, port->sink, bytes, length);
    }
    spend_steps(cx, length);
}

Window port_window(Context *cx, const Port *port) {
    if (port->kind == PORT_STANDARD) {
        return source_window(cx, &cx->world->streams->input);
    }
    const Bytevector *all = as_bytevector(port->bytes);
    return (Window){(const char *)all->bytes + port->offset, all->length - port->offset, true};
}

void port_await(Context *cx) {
    /* The user must see the prompt before answering it. */
    sink_flush(cx, cx->world->streams->output);
    source_await(cx, &cx->world->streams->input);
}

void port_advance(Context *cx, Port *port, Window window, size_t seen, size_t taken) {
    if (port->kind == PORT_STANDARD) {
        Source *source = &cx->world->streams->input;
        if (seen > source->seen) {
            note_standard_input(cx, window.bytes + source->seen, seen - source->seen);
            source->seen = seen;
        }
        source->seen -= taken;
        source->start += taken;
    } else {
        port->offset += taken;
    }
    port->position = position_after(port->position, window.bytes, taken);
    spend_steps(cx, seen);
}
