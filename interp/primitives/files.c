/* Files and environment variables. */
#include <string.h>

#include "interp/compile/toplevel.h"
#include "interp/io/host.h"
#include "interp/io/port.h"
#include "interp/io/streams.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/symbols.h"
#include "interp/object/utf8.h"
#include "interp/primitives/tables.h"

/* Refuses a name with a null character, at which the host would cut it short. */
static const char *host_name(Context *cx, Value string) {
    const Buffer *name = string_to_utf8(cx, string);
    if (strlen(name->bytes) != name->length) {
        raise_at(cx, ERROR_FILE, (Position){0}, cons(cx, string, NIL),
                 "a name cannot hold a null character:");
    }
    return name->bytes;
}

static HostReply ask(Context *cx, HostRequest request, const char *name) {
    begin_ordered(cx);
    const HostReply answer = ask_host(cx, request, name);
    end_ordered(cx);
    return answer;
}

static HostReply ask_or_raise(Context *cx, HostRequest request, const char *name) {
    begin_ordered(cx);
    const HostReply answer = ask_host_or_raise(cx, request, name);
    end_ordered(cx);
    return answer;
}

static Value open_input_file(Context *cx, Arguments args) {
    const char *name = host_name(cx, args.at[0]);
    const Value bytes = ask_or_raise(cx, ASK_TEXT_FILE, name).bytes;
    Port *port = make_memory_port(cx, PORT_INPUT | PORT_TEXTUAL, bytes);
    /* A symbol's name lasts as long as the run, as a position's file must. */
    port->position.file = as_symbol(intern(cx, name))->name;
    return object_value(port);
}

static Value open_binary_input_file(Context *cx, Arguments args) {
    const Value bytes = ask_or_raise(cx, ASK_BINARY_FILE, host_name(cx, args.at[0])).bytes;
    return object_value(make_memory_port(cx, PORT_INPUT | PORT_BINARY, bytes));
}

static Value read_source_file(Context *cx, Arguments args) {
    const char *name = host_name(cx, args.at[0]);
    enter_compiler(cx);
    return leave_compiler(cx, ask_host_or_raise(cx, ASK_TEXT_FILE, name).bytes);
}

static Value open_output_file(Context *cx, Arguments args) {
    const char *name = host_name(cx, args.at[0]);
    begin_ordered(cx);
    const HostReply answer = ask_host_or_raise(cx, ASK_CREATE, name);
    Port *port = make_port(cx, PORT_OUTPUT | args.variant, PORT_TO_FILE);
    port->output = streams_add_file(cx, object_value(port), answer.descriptor, name);
    end_ordered(cx);
    return object_value(port);
}

static Value file_exists(Context *cx, Arguments args) {
    return make_boolean(ask(cx, ASK_EXISTS, host_name(cx, args.at[0])).ok);
}

static Value delete_file(Context *cx, Arguments args) {
    ask_or_raise(cx, ASK_DELETE, host_name(cx, args.at[0]));
    return UNSPECIFIED;
}

static Value get_environment_variable(Context *cx, Arguments args) {
    const HostReply answer = ask(cx, ASK_VARIABLE, host_name(cx, args.at[0]));
    const Bytevector *text = as_bytevector(answer.bytes);
    return answer.ok ? string_from_utf8(cx, (const char *)text->bytes, text->length) : FALSE_VALUE;
}

static Value get_environment_variables(Context *cx, Arguments args) {
    (void)args;
    const Bytevector *all = as_bytevector(ask(cx, ASK_VARIABLES, "").bytes);
    Value list = NIL;
    for (size_t at = 0; at < all->length;) {
        const char *entry = (const char *)all->bytes + at;
        const char *equals = strchrnul(entry, '=');
        const Value name = string_from_utf8(cx, entry, (size_t)(equals - entry));
        const Value value = string_from_text(cx, *equals == '=' ? equals + 1 : "");
        list = cons(cx, cons(cx, name, value), list);
        at += strlen(entry) + 1;
    }
    spend_steps(cx, all->length);
    return list;
}

const Primitive files_primitives[] = {
    PRIMITIVE("open-input-file", "s", open_input_file),
    PRIMITIVE("open-binary-input-file", "s", open_binary_input_file),
    PRIMITIVE("%read-source-file", "s", read_source_file),
    VARIANT("open-output-file", "s", open_output_file, PORT_TEXTUAL),
    VARIANT("open-binary-output-file", "s", open_output_file, PORT_BINARY),
    PRIMITIVE("file-exists?", "s", file_exists),
    PRIMITIVE("delete-file", "s", delete_file),
    PRIMITIVE("get-environment-variable", "s", get_environment_variable),
    PRIMITIVE("get-environment-variables", "", get_environment_variables),
    END_OF_PRIMITIVES,
};
