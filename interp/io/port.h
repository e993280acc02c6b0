/* Scheme ports. Text in them is UTF-8. A port is read and changed only inside an ordered
 * operation, so each operation is atomic when processes share a port. */
#pragma once

#include "interp/io/output_buffer.h"
#include "interp/io/standard_input.h"

/* What a port can be used for, as bits. */
typedef enum {
    PORT_INPUT = 1,
    PORT_OUTPUT = 2,
    PORT_TEXTUAL = 4,
    PORT_BINARY = 8,
} PortUse;

typedef enum {
    PORT_IN_MEMORY, /* A string, a bytevector, or a file that was read when it was opened. */
    PORT_TO_FILE,
    PORT_STANDARD,
} PortKind;

typedef struct {
    Header header;
    uint32_t uses;
    PortKind kind;
    bool open;
    bool fold_case;
    Position position;    /* Of the next character to read. */
    OutputBuffer *output; /* Of an open output port that is not in memory. */
    size_t offset;        /* How much of `bytes` has been read or written. */
    Value bytes;          /* Of a port in memory: a bytevector that nothing else refers to. */
} Port;

static inline Port *as_port(Value value) {
    return as_object(value);
}

Port *make_port(Context *cx, uint32_t uses, PortKind kind);
Port *make_memory_port(Context *cx, uint32_t uses, Value bytes);

/* Raises unless the port has all these uses. */
void check_port_uses(Context *cx, Value port, uint32_t uses);

/* Begins an ordered operation on a port, which must be open and have these uses. */
Port *begin_port_operation(Context *cx, Value port, uint32_t uses);

void port_close(Context *cx, Port *port);
void port_write(Context *cx, Port *port, const void *bytes, size_t length);

/* The unread input of a port. Only that of standard input can be incomplete. */
UnreadInput port_unread(Context *cx, const Port *port);

/* Waits for more of standard input, by unwinding. The primitive must have had no effect yet,
 * because it is called again from its start. */
_Noreturn void port_await(Context *cx);

/* Notes that the program has looked at the first `seen` bytes of `unread`, and consumes `taken`
 * of them. Charges a step for each byte seen. */
void port_advance(Context *cx, Port *port, UnreadInput unread, size_t seen, size_t taken);
