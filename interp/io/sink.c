#include "interp/io/sink.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

Sink *sink_create(Arena *arena, int descriptor, const char *name, Problem *problem) {
    const size_t name_bytes = strlen(name) + 1;
    Sink *sink = arena_allocate(arena, sizeof *sink + name_bytes, problem);
    if (sink != NULL) {
        memset(sink, 0, offsetof(Sink, bytes));
        sink->descriptor = descriptor;
        memcpy(sink->name, name, name_bytes);
    }
    return sink;
}

void sink_destroy(Arena *arena, Sink *sink) {
    arena_free(arena, sink, sizeof *sink + strlen(sink->name) + 1);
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
    sigset_t deadly;
    sigset_t before;
    sigemptyset(&deadly);
    sigaddset(&deadly, SIGPIPE);
    sigaddset(&deadly, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &deadly, &before);
    const int error = write_all(descriptor, bytes, length);
    if (error != 0) {
        sigtimedwait(&deadly, NULL, &(struct timespec){0});
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

static void drain(void *argument) {
    Sink *sink = argument;
    if (sink->descriptor >= 0 && sink->error == 0 && !sink->writing) {
        sink->writing = true;
        sink->error = write_without_signals(sink->descriptor, sink->bytes, sink->length);
        sink->writing = false;
    }
    sink->length = 0;
}

static void drain_and_close(void *argument) {
    Sink *sink = argument;
    drain(sink);
    if (sink->descriptor >= 0 && close(sink->descriptor) != 0 && sink->error == 0) {
        sink->error = errno;
    }
    sink->descriptor = -1;
}

static bool is_sound(const Sink *sink, Problem *problem) {
    return sink->error == 0 || problem_set(problem, STATUS_HOST, "cannot write to %s: %s",
                                           sink->name, strerror(sink->error));
}

bool sink_finish(Sink *sink, bool closing, Problem *problem) {
    const bool told = sink->error != 0;
    if (closing) {
        drain_and_close(sink);
    } else {
        drain(sink);
    }
    return told || is_sound(sink, problem);
}

/* ---- On a CE ---- */

static void have_host(Context *cx, void (*action)(void *), Sink *sink) {
    ce_call_host(cx->ce, HOST_FILES, action, sink);
    Problem problem;
    if (!is_sound(sink, &problem)) {
        stop_run(cx, &problem);
    }
}

void sink_flush(Context *cx, Sink *sink) {
    if (sink->length > 0) {
        have_host(cx, drain, sink);
    }
}

void sink_close(Context *cx, Sink *sink) {
    have_host(cx, drain_and_close, sink);
}

void sink_write(Context *cx, Sink *sink, const char *bytes, size_t length) {
    size_t done = 0;
    while (done < length) {
        const size_t room = SINK_BYTES - sink->length;
        const size_t count = length - done < room ? length - done : room;
        memcpy(sink->bytes + sink->length, bytes + done, count);
        sink->length += count;
        done += count;
        if (sink->length == SINK_BYTES) {
            sink_flush(cx, sink);
        }
    }
    if (length > 0) {
        sink->line_is_open = bytes[length - 1] != '\n';
    }
    if (sink->by_line && memchr(bytes, '\n', length) != NULL) {
        sink_flush(cx, sink);
    }
}
