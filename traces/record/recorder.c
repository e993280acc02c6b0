/* The way of an event:
 *
 *   a CE -> the ring -> `received` -> the EventQueue -> `lines` -> the file, or the watcher
 *
 * A CE only copies bytes into the ring. One thread of the supervisor does all the rest. */
#include "traces/record/recorder.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/memory.h"
#include "traces/record/event_line.h"
#include "traces/record/event_queue.h"
#include "traces/record/ring.h"

/* What goes through the ring, followed by the bytes of the event's text. */
typedef struct {
    Event event;
    int64_t settled;
} Message;

/* Each CE's OS process has its own copy from the fork, and uses only `ring`. */
struct Recorder {
    Ring *ring;
    char *path;
    int file; /* Negative when there is a watcher. */
    TraceWatcher watcher;
    pthread_t thread;
    bool started;
    atomic_bool closing;
    atomic_int error; /* The errno of the first failure. Nothing is written after it. */

    /* Only the thread uses these while it runs. */
    Buffer received;
    EventQueue unsettled;
    int64_t settled;
    Buffer lines;
    off_t file_bytes;
};

static void fail(Recorder *recorder, int error) {
    int none = 0;
    atomic_compare_exchange_strong(&recorder->error, &none, error);
}

bool recorder_failed(const Recorder *recorder) {
    return atomic_load(&recorder->error) != 0;
}

/* Truncates the file after a failed write, so that it still ends with a whole line. */
static void drop_partial_line(const Recorder *recorder, size_t written) {
    const char *lines = recorder->lines.bytes;
    const char *newline = memrchr(lines, '\n', written);
    const off_t whole = recorder->file_bytes + (newline != NULL ? newline + 1 - lines : 0);
    while (ftruncate(recorder->file, whole) != 0 && errno == EINTR) {
    }
}

static void write_lines(Recorder *recorder) {
    Buffer *lines = &recorder->lines;
    size_t written = 0;
    while (written < lines->length && !recorder_failed(recorder)) {
        const ssize_t count =
            write(recorder->file, lines->bytes + written, lines->length - written);
        if (count >= 0) {
            written += (size_t)count;
        } else if (errno != EINTR) {
            fail(recorder, errno);
            drop_partial_line(recorder, written);
        }
    }
    recorder->file_bytes += (off_t)written;
}

static void flush_lines(Recorder *recorder) {
    const TraceWatcher *watcher = &recorder->watcher;
    Buffer *lines = &recorder->lines;
    if (recorder->file >= 0) {
        write_lines(recorder);
    } else if (watcher->take_lines != NULL && !recorder_failed(recorder) &&
               !watcher->take_lines(watcher->context, buffer_text(lines), lines->length)) {
        fail(recorder, ECANCELED);
    }
    buffer_clear(lines);
}

/* Appends `object` as a line, with the members of `more` that it lacks, and frees it. */
static void append_object(Recorder *recorder, json_t *object, const json_t *more) {
    json_t *copy = json_deep_copy(more);
    json_object_update_missing(object, copy);
    char *text = json_dumps(object, JSON_COMPACT);
    if (text != NULL) {
        buffer_format(&recorder->lines, "%s\n", text);
    } else {
        fail(recorder, ENOMEM);
    }
    free(text);
    json_decref(copy);
    json_decref(object);
}

static void take_event(void *context, const Event *event) {
    Recorder *recorder = context;
    if (recorder->watcher.take_event != NULL) {
        recorder->watcher.take_event(recorder->watcher.context, event);
    } else {
        event_line_append(&recorder->lines, event);
    }
}

static void accept_message(Recorder *recorder, Message *message) {
    if (message->event.time < recorder->settled) {
        message->event.time = recorder->settled;
    }
    if (message->settled > recorder->settled) {
        recorder->settled = message->settled;
    }
    event_queue_add(&recorder->unsettled, &message->event);
    event_queue_release(&recorder->unsettled, recorder->settled, take_event, recorder);
}

/* Accepts every whole message in the ring, and keeps the start of the next for later. */
static void drain(Recorder *recorder) {
    Buffer *received = &recorder->received;
    ring_read(recorder->ring, received);
    size_t used = 0;
    while (received->length - used >= sizeof(Message)) {
        Message message;
        memcpy(&message, received->bytes + used, sizeof message);
        const size_t text_at = used + sizeof message;
        if (received->length - text_at < message.event.text_length) {
            break;
        }
        if (message.event.text != NULL) {
            message.event.text = received->bytes + text_at;
        }
        accept_message(recorder, &message);
        used = text_at + message.event.text_length;
    }
    if (used > 0) {
        received->length -= used;
        memmove(received->bytes, received->bytes + used, received->length + 1);
    }
}

static void *write_trace(void *argument) {
    Recorder *recorder = argument;
    while (!atomic_load(&recorder->closing)) {
        ring_await(recorder->ring);
        drain(recorder);
        flush_lines(recorder);
    }
    return NULL;
}

static bool cannot_write(const char *path, int error, Problem *problem) {
    return problem_set(problem, STATUS_HOST, "%s: cannot write the trace: %s", path,
                       strerror(error));
}

static Recorder *create_recorder(const char *path, TraceWatcher watcher, Problem *problem) {
    Ring *ring = ring_create();
    if (ring == NULL) {
        cannot_write(path, errno, problem);
        return NULL;
    }
    Recorder *recorder = must_allocate(1, sizeof *recorder);
    recorder->ring = ring;
    recorder->path = must_copy_text(path);
    recorder->file = -1;
    recorder->watcher = watcher;
    return recorder;
}

Recorder *recorder_open(const char *path, const json_t *header, Problem *problem) {
    Recorder *recorder = create_recorder(path, (TraceWatcher){0}, problem);
    if (recorder == NULL) {
        return NULL;
    }
    recorder->file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (recorder->file < 0) {
        fail(recorder, errno);
    }
    append_object(recorder, json_pack("{ss si}", "format", TRACE_FORMAT, "version", TRACE_VERSION),
                  header);
    flush_lines(recorder);
    if (recorder_failed(recorder)) {
        recorder_close(recorder, 0, NULL, problem);
        return NULL;
    }
    return recorder;
}

Recorder *recorder_open_watched(const TraceWatcher *watcher, Problem *problem) {
    return create_recorder("the replay", *watcher, problem);
}

void recorder_start(Recorder *recorder) {
    const int error = pthread_create(&recorder->thread, NULL, write_trace, recorder);
    recorder->started = error == 0;
    if (error != 0) {
        fail(recorder, error);
    }
}

void recorder_emit(Recorder *recorder, const Event *event, int64_t settled) {
    Message message = {*event, settled};
    if (event->text == NULL) {
        message.event.text_length = 0;
    }
    ring_write(recorder->ring, &message, sizeof message, event->text, message.event.text_length);
}

static void free_recorder(Recorder *recorder) {
    ring_destroy(recorder->ring);
    buffer_free(&recorder->received);
    buffer_free(&recorder->lines);
    event_queue_free(&recorder->unsettled);
    free(recorder->path);
    free(recorder);
}

bool recorder_close(Recorder *recorder, int64_t end_time, const json_t *summary, Problem *problem) {
    if (recorder->started) {
        atomic_store(&recorder->closing, true);
        ring_alert(recorder->ring);
        pthread_join(recorder->thread, NULL);
    }
    drain(recorder);
    event_queue_release(&recorder->unsettled, end_time, take_event, recorder);
    if (summary != NULL) {
        /* Under `native` a CE may emit a little after the end, and times must never decrease. */
        const json_int_t time = end_time > recorder->settled ? end_time : recorder->settled;
        append_object(recorder, json_pack("{sI si ss}", "t", time, "ce", 0, "ev", "end"), summary);
    }
    flush_lines(recorder);
    if (recorder->file >= 0 && close(recorder->file) != 0) {
        fail(recorder, errno);
    }
    const int error = atomic_load(&recorder->error);
    if (error != 0) {
        cannot_write(recorder->path, error, problem);
    }
    free_recorder(recorder);
    return error == 0;
}
