#include "interp/io/source.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "interp/io/parcel.h"
#include "support/text_file.h"

enum {
    PIECE_BYTES = 16384,
    LEAST_WIDE_MARK_BYTE = 0xfe, /* It and 0xff begin the marks of UTF-16. */
};

static const char byte_order_mark[] = "\xef\xbb\xbf";

/* ---- In the supervisor ---- */

static bool is_readable(const Source *source, int milliseconds) {
    return poll(&(struct pollfd){.fd = source->descriptor, .events = POLLIN}, 1, milliseconds) > 0;
}

static void read_piece(Source *source) {
    char piece[PIECE_BYTES];
    const ssize_t count = read(source->descriptor, piece, sizeof piece);
    if (count > 0) {
        buffer_append(&source->arrival, piece, (size_t)count);
    } else if (count == 0 || errno == EBADF) {
        source->ended = true;
    } else if (errno == EAGAIN) {
        is_readable(source, -1);
    } else if (errno != EINTR) {
        problem_set(&source->problem, STATUS_HOST, "cannot read standard input: %s",
                    strerror(errno));
        source->ended = true;
    }
}

static bool may_be_part_of_mark(const Buffer *text) {
    return text->length < strlen(byte_order_mark) &&
           memcmp(buffer_text(text), byte_order_mark, text->length) == 0;
}

/* Nobody types UTF-16, so there is an end to wait for, and then it can be read as a file. */
static void read_wide_text(Source *source) {
    while (!source->ended) {
        read_piece(source);
    }
    text_file_decode("standard input", &source->arrival, &source->problem);
}

static void read_beginning(Source *source) {
    Buffer *text = &source->arrival;
    const size_t mark_length = strlen(byte_order_mark);
    while (!source->ended && may_be_part_of_mark(text)) {
        read_piece(source);
    }
    if (strncmp(buffer_text(text), byte_order_mark, mark_length) == 0) {
        text->length -= mark_length;
        memmove(text->bytes, text->bytes + mark_length, text->length);
    } else if ((uint8_t)buffer_text(text)[0] >= LEAST_WIDE_MARK_BYTE) {
        read_wide_text(source);
    }
}

static void unify_line_ends(Source *source) {
    Buffer *text = &source->arrival;
    size_t length = 0;
    for (size_t i = 0; i < text->length; i++) {
        const char byte = text->bytes[i];
        if (byte == '\r') {
            text->bytes[length++] = '\n';
        } else if (byte != '\n' || !source->after_return) {
            text->bytes[length++] = byte;
        }
        source->after_return = byte == '\r';
    }
    text->length = length;
}

static void read_more(void *argument) {
    Source *source = argument;
    if (source->state != SOURCE_WANTED) {
        return;
    }
    if (source->read_line != NULL) {
        source->ended = !source->read_line(source->typist, &source->arrival);
        source->backlog = 0;
    } else if (source->begun) {
        read_piece(source);
    } else {
        source->begun = true;
        read_beginning(source);
    }
    /* The backlog is scanned again after every arrival. Doubling it keeps a huge datum linear. */
    const int patience = (int)(source->backlog / PIECE_BYTES);
    while (!source->ended && source->arrival.length < source->backlog &&
           is_readable(source, patience)) {
        read_piece(source);
    }
    unify_line_ends(source);
    source->state = SOURCE_ARRIVED;
}

/* ---- On a CE ---- */

static void make_room(Context *cx, Source *source, size_t extra) {
    if (source->end + extra <= source->capacity) {
        return;
    }
    const size_t unread = source->end - source->start;
    const size_t capacity = unread + extra + PIECE_BYTES;
    char *bytes = allocate_shared(cx, capacity);
    if (source->bytes != NULL) {
        memcpy(bytes, source->bytes + source->start, unread);
        arena_free(cx->world->arena, source->bytes, source->capacity);
    }
    source->bytes = bytes;
    source->start = 0;
    source->end = unread;
    source->capacity = capacity;
}

static void take_arrival(Context *cx, Source *source) {
    if (source->problem.status != STATUS_OK) {
        stop_run(cx, &source->problem);
    }
    const size_t length = source->arrival.length;
    if (length > 0) {
        make_room(cx, source, length);
        collect_parcel(cx, &source->arrival, source->bytes + source->end);
        source->end += length;
    }
    source->complete = source->ended;
    source->state = SOURCE_IDLE;
}

Window source_window(Context *cx, Source *source) {
    if (source->state == SOURCE_ARRIVED) {
        take_arrival(cx, source);
    }
    const char *bytes = source->bytes != NULL ? source->bytes + source->start : "";
    return (Window){bytes, source->end - source->start, source->complete};
}

void source_await(Context *cx, Source *source) {
    if (source->state == SOURCE_IDLE) {
        source->backlog = source->end - source->start;
        source->state = SOURCE_WANTED;
    }
    unwind(cx, (Unwind){.reason = UNWIND_INPUT, .read = read_more, .argument = source});
}
