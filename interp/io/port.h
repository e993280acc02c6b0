/* Ports. Text in them is UTF-8. A port is read and changed only inside an ordered operation, which
 * keeps each operation whole when processes share it. */
#pragma once

#include "interp/io/sink.h"
#include "interp/io/source.h"

/* What a port is good for, as bits. */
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
    Position position; /* Of the next character to read. */
    Sink *sink;        /* Of an open output port that is not in memory. */
    size_t offset;     /* How much of `bytes` has been read or written. */
    Value bytes;       /* Of a port in memory: a bytevector that nothing else refers to. */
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

Window port_window(Context *cx, const Port *port);

/* For a window that is not complete and too short. The primitive must have had no effect yet. */
_Noreturn void port_await(Context *cx);

/* The program has looked at the first `seen` bytes of the window, and taken `taken` of them. */
void port_advance(Context *cx, Port *port, Window window, size_t seen, size_t taken);
