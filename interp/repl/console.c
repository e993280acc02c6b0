#include "interp/repl/console.h"

#include "interp/io/port.h"
#include "interp/io/streams.h"

/* In the supervisor. */
static bool read_typed_line(void *argument, Buffer *line) {
    Console *console = argument;
    const char *prompt = atomic_load(&console->prompt);
    const bool more =
        console->read_line(console->editor, prompt != NULL ? prompt : "", console->sim, line);
    console->form_ended_input = !more && prompt == NULL;
    if (line->length > 0) {
        console->output->line_is_open = false; /* The terminal has echoed a newline. */
    }
    return more;
}

void console_attach(Runtime *runtime, Console *console) {
    runtime->console = console;
    console->output = runtime->world.streams->output;
    if (console->read_line != NULL) {
        runtime->world.streams->input.read_line = read_typed_line;
        runtime->world.streams->input.typist = console;
    }
}

void console_end_line(Worker *worker) {
    Sink *output = worker->runtime->world.streams->output;
    if (output->line_is_open) {
        streams_write(&worker->vm.cx, output, "\n", 1);
    }
}

void console_tell(Worker *worker, Buffer *text) {
    Context *cx = &worker->vm.cx;
    const Streams *streams = cx->world->streams;
    if (streams->output->by_line) {
        console_end_line(worker);
    }
    if (streams->error->line_is_open) {
        streams_write(cx, streams->error, "\n", 1);
    }
    buffer_append_byte(text, '\n');
    streams_write(cx, streams->error, text->bytes, text->length);
    buffer_free(text);
}

void console_drop_input(Worker *worker) {
    Context *cx = &worker->vm.cx;
    const Value input = cx->world->roots[ROOT_INPUT_PORT];
    if (input != FALSE_VALUE) {
        const Window window = port_window(cx, as_port(input));
        port_advance(cx, as_port(input), window, window.length, window.length);
    }
}
