/* An explicit stack holds a Frame for each list, vector or record that is being printed. Each
 * step prints one part of the innermost, or closes it. */
#include "interp/text/printer.h"

#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/object/utf8.h"
#include "interp/text/atoms.h"
#include "interp/text/labels.h"
#include "interp/text/stack.h"

enum {
    /* Sharing can make the text of a small structure larger than any host's memory. */
    MAX_PRINTER_BYTES = 1 << 30
};

/* An object that is being printed. Each field of an object is read only once, so another CE that
 * changes it meanwhile cannot hide a cycle. */
typedef struct {
    size_t mark;
    Value rest;        /* Of a list: what is still to print. */
    const Value *next; /* Of anything else: its remaining items. */
    const Value *end;
    bool started; /* The next item needs a space before it. */
    char closer;
} Frame;

typedef struct {
    Context *cx;
    Buffer *out;
    PrintStyle style;
    bool for_message;
    size_t max_length; /* Of `out`. */
    Buffer *unready;   /* Gathers futures; when NULL, the first one ends the printing. */
    bool blocked;
    Buffer *frames;
    Labels labels;
} Printer;

static bool has_parts(Value value) {
    return is_pair(value) || (has_type(value, TYPE_VECTOR) && vector_length(value) > 0) ||
           has_type(value, TYPE_RECORD) || has_type(value, TYPE_VALUES) ||
           has_type(value, TYPE_ERROR);
}

static void charge_read(const Printer *printer, const void *slot, size_t bytes) {
    if (!printer->for_message) {
        access_object(printer->cx, slot, bytes, ACCESS_READ);
    }
}

static Value fetch(const Printer *printer, const Value *slot) {
    charge_read(printer, slot, sizeof *slot);
    return load_acquire(slot);
}

/* A future that has no value yet stays as it is. */
static Value resolve_future(const Printer *printer, Value value) {
    const Value behind = is_future(value) ? load_acquire(&as_future(value)->value) : UNBOUND;
    if (behind == UNBOUND) {
        return value;
    }
    return printer->for_message ? behind : touch(printer->cx, value);
}

static void print_leaf(Printer *printer, Value value) {
    if (is_future(value) && printer->unready != NULL) {
        STACK_PUSH(printer->unready, Value, value);
    } else if (is_future(value)) {
        printer->blocked = !printer->for_message;
    } else if (has_type(value, TYPE_STRING)) {
        charge_read(printer, as_string(value)->chars, as_string(value)->length * sizeof(uint32_t));
    } else if (has_type(value, TYPE_BYTEVECTOR)) {
        charge_read(printer, as_bytevector(value)->bytes, as_bytevector(value)->length);
    }
    print_atom(printer->cx, printer->out, value, printer->style != PRINT_DISPLAY,
               printer->max_length);
}

/* By custom a record type is named <point>. */
static void print_type_name(Buffer *out, Value type) {
    if (!has_type(type, TYPE_RECORD) || vector_length(type) < 2 ||
        !is_symbol(as_vector(type)->items[1])) {
        buffer_append_text(out, "record");
        return;
    }
    const Symbol *name = as_symbol(as_vector(type)->items[1]);
    const size_t brackets =
        name->length > 2 && name->name[0] == '<' && name->name[name->length - 1] == '>' ? 1 : 0;
    buffer_append(out, name->name + brackets, name->length - 2 * brackets);
}

static Frame open_slots(Buffer *out, Value value) {
    const Value *items = as_vector(value)->items;
    Frame frame = {.next = items, .end = items + vector_length(value)};
    frame.started = !has_type(value, TYPE_VECTOR);
    frame.closer = frame.started ? '>' : ')';
    if (has_type(value, TYPE_VECTOR)) {
        buffer_append_text(out, "#(");
    } else if (has_type(value, TYPE_VALUES)) {
        buffer_append_text(out, "#<values");
    } else if (items[0] == FALSE_VALUE) {
        buffer_append_text(out, "#<record-type ");
        print_type_name(out, value);
        frame.next = frame.end;
    } else {
        buffer_append_text(out, "#<");
        print_type_name(out, items[0]);
        frame.next++;
    }
    return frame;
}

static Frame open_object(Buffer *out, Value value) {
    if (is_pair(value)) {
        buffer_append_byte(out, '(');
        return (Frame){.rest = value, .closer = ')'};
    }
    if (has_type(value, TYPE_ERROR)) {
        const Error *error = as_object(value);
        const Value *last = error->irritants == NIL ? &error->message : &error->irritants;
        buffer_append_text(out, "#<error");
        return (Frame){.next = &error->message, .end = last + 1, .started = true, .closer = '>'};
    }
    return open_slots(out, value);
}

/* Prints a value, or its beginning if it has parts. */
static void begin_value(Printer *printer, Value value) {
    if (!has_parts(value)) {
        print_leaf(printer, value);
    } else if (labels_should_refer(&printer->labels, value)) {
        labels_refer(&printer->labels, value);
    } else {
        const size_t mark = labels_open(&printer->labels, value);
        Frame frame = open_object(printer->out, value);
        frame.mark = mark;
        buffer_append(printer->frames, &frame, sizeof frame);
    }
}

static Value next_of_list(Printer *printer, Frame *frame) {
    const Value rest = frame->rest;
    if (frame->started) {
        if (!is_pair(rest) || labels_should_refer(&printer->labels, rest)) {
            buffer_append_text(printer->out, ". ");
            frame->rest = NIL;
            return rest;
        }
        labels_continue(&printer->labels, frame->mark, rest);
    }
    const Value first = resolve_future(printer, fetch(printer, &as_pair(rest)->car));
    frame->rest = resolve_future(printer, fetch(printer, &as_pair(rest)->cdr));
    return first;
}

/* Goes on to the next part of the innermost object, or closes it. */
static void step(Printer *printer) {
    Frame *frame = STACK_TOP(printer->frames, Frame);
    const bool is_list = frame->next == NULL;
    if (is_list ? frame->rest == NIL : frame->next == frame->end) {
        labels_close(&printer->labels, frame->mark);
        buffer_append_byte(printer->out, frame->closer);
        STACK_POP(printer->frames, Frame);
        return;
    }
    if (frame->started) {
        buffer_append_byte(printer->out, ' ');
    }
    const Value part = is_list ? next_of_list(printer, frame)
                               : resolve_future(printer, fetch(printer, frame->next++));
    frame->started = true;
    begin_value(printer, part);
}

static void print(Printer *printer, Value value) {
    Context *cx = printer->cx;
    Buffer *out = printer->out;
    value = resolve_future(printer, value);
    if (!has_parts(value)) {
        print_leaf(printer, value);
        return;
    }
    const Scratch *mark = cx->scratch;
    printer->frames = scratch_buffer(cx);
    printer->labels = labels_create(cx, out, printer->style == PRINT_WRITE_SHARED);
    begin_value(printer, value);
    while (printer->frames->length > 0 && !printer->blocked && out->length <= printer->max_length) {
        if (!printer->for_message &&
            out->length + printer->labels.marks->length > MAX_PRINTER_BYTES) {
            stop_at_limit(cx, "printing this value would take more than a gigabyte");
        }
        step(printer);
    }
    labels_insert(cx, &printer->labels);
    scratch_release(cx, mark);
}

bool print_value(Context *cx, Buffer *out, Value value, PrintStyle style) {
    Printer printer = {.cx = cx, .out = out, .style = style, .max_length = SIZE_MAX};
    print(&printer, value);
    return !printer.blocked;
}

void print_briefly(Context *cx, Buffer *out, Value value, PrintStyle style, size_t max_bytes) {
    size_t end = max_bytes < SIZE_MAX - out->length ? out->length + max_bytes : SIZE_MAX;
    Printer printer = {
        .cx = cx, .out = out, .style = style, .for_message = true, .max_length = end};
    print(&printer, value);
    if (out->length > end) {
        /* Cut between characters. */
        while (end > 0 && utf8_is_continuation(out->bytes[end])) {
            end--;
        }
        out->length = end;
        buffer_append_text(out, "...");
    }
}

Value unready_futures(Context *cx, Value value) {
    /* This style visits nothing twice. */
    Printer printer = {.cx = cx, .style = PRINT_WRITE_SHARED, .max_length = SIZE_MAX};
    printer.out = scratch_buffer(cx);
    printer.unready = scratch_buffer(cx);
    print(&printer, value);
    const size_t count = STACK_COUNT(printer.unready, Value);
    return count > 0 ? make_list(cx, STACK_AT(printer.unready, Value, 0), count) : NIL;
}
