/* The line editor runs in the supervisor, because the main process may move from one CE's OS
 * process to another's. */
#include "interp/repl/repl.h"

#include "interp/io/port.h"
#include "interp/io/streams.h"

/* In the supervisor. */
static bool read_typed_line(void *argument, Buffer *line) {
    Repl *repl = argument;
    const char *prompt = atomic_load(&repl->prompt);
    const bool more = repl->read_line(repl->editor, prompt != NULL ? prompt : "", repl->sim, line);
    repl->form_ended_input = !more && prompt == NULL;
    if (line->length > 0) {
        repl->output->line_is_open = false; /* The terminal has echoed a newline. */
    }
    return more;
}

static void note_new_process(Observer *self, Process *process, Process *parent) {
    Repl *repl = (Repl *)self;
    ReplNote *note = repl_note(repl, process);
    if (parent == NULL) {
        repl->main = process;
        *note = (ReplNote){0};
    } else {
        const ReplNote *inherited = repl_note(repl, parent);
        *note = (ReplNote){inherited->form, atomic_load(&inherited->abandoned)};
    }
}

void repl_attach(Runtime *runtime, Repl *repl) {
    repl->observer = (Observer){.on_new_process = note_new_process, .note_bytes = sizeof(ReplNote)};
    world_add_observer(&runtime->world, &repl->observer);
    runtime->repl = repl;
    repl->output = runtime->world.streams->output;
    if (repl->read_line != NULL) {
        runtime->world.streams->input.read_line = read_typed_line;
        runtime->world.streams->input.line_reader = repl;
    }
}

void repl_end_line(Worker *worker) {
    OutputBuffer *output = worker->runtime->world.streams->output;
    if (output->line_is_open) {
        streams_write(worker_context(worker), output, "\n", 1);
    }
}

void repl_tell(Worker *worker, Buffer *text) {
    Context *cx = worker_context(worker);
    const Streams *streams = cx->world->streams;
    if (streams->output->by_line) {
        repl_end_line(worker);
    }
    if (streams->error->line_is_open) {
        streams_write(cx, streams->error, "\n", 1);
    }
    buffer_append_byte(text, '\n');
    streams_write(cx, streams->error, text->bytes, text->length);
    buffer_free(text);
}

void repl_drop_input(Worker *worker) {
    Context *cx = worker_context(worker);
    const Value input = cx->world->roots[ROOT_INPUT_PORT];
    if (input != FALSE_VALUE) {
        const UnreadInput unread = port_unread(cx, as_port(input));
        port_advance(cx, as_port(input), unread, unread.length, unread.length);
    }
}
