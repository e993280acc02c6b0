/* The first half of this file runs in the supervisor. The second runs on CEs, which reach the
 * first through ce_call_host. */
#include "interp/io/output_buffer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

OutputBuffer *output_buffer_create(Arena *arena, int descriptor, const char *name,
                                   Problem *problem) {
    const size_t name_bytes = strlen(name) + 1;
    OutputBuffer *output = arena_allocate(arena, sizeof *output + name_bytes, problem);
    if (output != NULL) {
        memset(output, 0, offsetof(OutputBuffer, bytes));
        output->descriptor = descriptor;
        memcpy(output->name, name, name_bytes);
    }
    return output;
}

void output_buffer_destroy(Arena *arena, OutputBuffer *output) {
    arena_free(arena, output, sizeof *output + strlen(output->name) + 1);
}

/* ---- In the supervisor ---- */

/* Returns 0 or an errno. */
static int write_all(int descriptor, const char *bytes, size_t length) {
    while (length > 0) {
        const ssize_t count = write(descriptor, bytes, length);
        if (count >= 0) {
            bytes += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

/* A closed pipe and a limit on file size each send a signal that would kill the supervisor. */
static int write_without_signals(int descriptor, const char *bytes, size_t length) {
    sigset_t fatal;
    sigset_t before;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGPIPE);
    sigaddset(&fatal, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &fatal, &before);
    const int error = write_all(descriptor, bytes, length);
    if (error != 0) {
        sigtimedwait(&fatal, NULL, &(struct timespec){0});
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

static void write_out(void *argument) {
    OutputBuffer *output = argument;
    if (output->descriptor >= 0 && output->error == 0 && !output->writing) {
        output->writing = true;
        output->error = write_without_signals(output->descriptor, output->bytes, output->length);
        output->writing = false;
    }
    output->length = 0;
}

static void write_out_and_close(void *argument) {
    OutputBuffer *output = argument;
    write_out(output);
    if (output->descriptor >= 0 && close(output->descriptor) != 0 && output->error == 0) {
        output->error = errno;
    }
    output->descriptor = -1;
}

static bool check_error(const OutputBuffer *output, Problem *problem) {
    return output->error == 0 || problem_set(problem, STATUS_HOST, "cannot write to %s: %s",
                                             output->name, strerror(output->error));
}

bool output_buffer_finish(OutputBuffer *output, bool closing, Problem *problem) {
    const bool reported = output->error != 0;
    if (closing) {
        write_out_and_close(output);
    } else {
        write_out(output);
    }
    return reported || check_error(output, problem);
}

/* ---- On a CE ---- */

static void call_supervisor(Context *cx, void (*action)(void *), OutputBuffer *output) {
    ce_call_host(cx->ce, HOST_FILES, action, output);
    Problem problem;
    if (!check_error(output, &problem)) {
        stop_run(cx, &problem);
    }
}

void output_buffer_flush(Context *cx, OutputBuffer *output) {
    if (output->length > 0) {
        call_supervisor(cx, write_out, output);
    }
}

void output_buffer_close(Context *cx, OutputBuffer *output) {
    call_supervisor(cx, write_out_and_close, output);
}

void output_buffer_write(Context *cx, OutputBuffer *output, const char *bytes, size_t length) {
    size_t done = 0;
    while (done < length) {
        const size_t room = OUTPUT_BUFFER_BYTES - output->length;
        const size_t count = length - done < room ? length - done : room;
        memcpy(output->bytes + output->length, bytes + done, count);
        output->length += count;
        done += count;
        if (output->length == OUTPUT_BUFFER_BYTES) {
            output_buffer_flush(cx, output);
        }
    }
    if (length > 0) {
        output->line_is_open = bytes[length - 1] != '\n';
    }
    if (output->by_line && memchr(bytes, '\n', length) != NULL) {
        output_buffer_flush(cx, output);
    }
}
