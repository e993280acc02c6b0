/* Standard error is unbuffered, and standard output is flushed before each write to it, so the
 * two stay in order on a terminal. */
#include "interp/io/streams.h"

#include <unistd.h>

#include "interp/object/heap.h"

enum {
    FILES_PER_COLLECTION = 32
};

Streams *streams_create(World *world, Problem *problem) {
    const Invocation *host = &world->invocation;
    Streams *streams = arena_allocate(world->arena, sizeof *streams, problem);
    if (streams == NULL) {
        return NULL;
    }
    *streams = (Streams){.input = {.descriptor = host->input_fd}};
    streams->output =
        output_buffer_create(world->arena, host->output_fd, "standard output", problem);
    streams->error = output_buffer_create(world->arena, host->error_fd, "standard error", problem);
    if (streams->output == NULL || streams->error == NULL) {
        return NULL;
    }
    streams->output->by_line = isatty(host->output_fd) == 1;
    return streams;
}

bool streams_finish(World *world, Problem *problem) {
    Streams *streams = world->streams;
    if (streams == NULL) {
        return true;
    }
    /* Each buffer is written out even if an earlier one failed. */
    bool written = output_buffer_finish(streams->output, false, problem);
    written = output_buffer_finish(streams->error, false, problem) && written;
    for (; streams->files != NULL; streams->files = streams->files->next) {
        written = output_buffer_finish(streams->files, true, problem) && written;
    }
    buffer_free(&streams->input.incoming);
    buffer_free(&streams->reply);
    private_files_free(&streams->private_files);
    return written;
}

OutputBuffer *streams_add_file(Context *cx, Value port, int descriptor, const char *name) {
    Problem problem;
    OutputBuffer *file = output_buffer_create(cx->world->arena, descriptor, name, &problem);
    if (file == NULL) {
        stop_run(cx, &problem);
    }
    Streams *streams = cx->world->streams;
    file->port = port;
    file->next = streams->files;
    streams->files = file;
    if (++streams->files_opened >= FILES_PER_COLLECTION) {
        heap_request_collection(cx);
    }
    return file;
}

static void close_and_unlink(Context *cx, OutputBuffer **link) {
    OutputBuffer *file = *link;
    output_buffer_close(cx, file);
    *link = file->next;
    output_buffer_destroy(cx->world->arena, file);
}

void streams_close_file(Context *cx, OutputBuffer *file) {
    Streams *streams = cx->world->streams;
    OutputBuffer **link = &streams->files;
    while (*link != file) {
        link = &(*link)->next;
    }
    close_and_unlink(cx, link);
    streams->files_opened -= streams->files_opened > 0;
}

void streams_close_dropped(Context *cx, bool (*survives)(const Context *cx, Value *port)) {
    Streams *streams = cx->world->streams;
    for (OutputBuffer **link = &streams->files; *link != NULL;) {
        if (survives(cx, &(*link)->port)) {
            link = &(*link)->next;
        } else {
            close_and_unlink(cx, link);
        }
    }
    streams->files_opened = 0;
}

void streams_write(Context *cx, OutputBuffer *output, const char *bytes, size_t length) {
    const Streams *streams = cx->world->streams;
    const bool is_error = output == streams->error;
    if (is_error || output == streams->output) {
        report_event_here(cx, (Event){.kind = EVENT_OUTPUT,
                                      .pid = cx->pid,
                                      .label = is_error ? "stderr" : "stdout",
                                      .text = bytes,
                                      .text_length = length});
    }
    if (is_error) {
        output_buffer_flush(cx, streams->output);
    }
    output_buffer_write(cx, output, bytes, length);
    if (is_error) {
        output_buffer_flush(cx, output);
    }
}
