/* The supervisor reads and converts the input in its own memory. A CE then appends it to the
 * unread input, which is in the arena. */
#include "interp/io/standard_input.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "interp/io/supervisor_buffer.h"
#include "support/text_file.h"

enum {
    READ_BYTES = 16384,
    MIN_WIDE_MARK_BYTE = 0xfe, /* Wide byte-order marks begin with 0xfe or 0xff. */
};

static const char byte_order_mark[] = "\xef\xbb\xbf";

/* ---- In the supervisor ---- */

static bool is_readable(const StandardInput *input, int milliseconds) {
    return poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, milliseconds) > 0;
}

static void read_once(StandardInput *input) {
    char bytes[READ_BYTES];
    const ssize_t count = read(input->descriptor, bytes, sizeof bytes);
    if (count > 0) {
        buffer_append(&input->incoming, bytes, (size_t)count);
    } else if (count == 0 || errno == EBADF) {
        input->ended = true;
    } else if (errno == EAGAIN) {
        is_readable(input, -1);
    } else if (errno != EINTR) {
        problem_set(&input->problem, STATUS_HOST, "cannot read standard input: %s",
                    strerror(errno));
        input->ended = true;
    }
}

static bool may_be_part_of_bom(const Buffer *text) {
    return text->length < strlen(byte_order_mark) &&
           memcmp(buffer_text(text), byte_order_mark, text->length) == 0;
}

/* UTF-16 and UTF-32 never come from a keyboard, so it is safe to wait for the end of the input
 * and convert it all at once. */
static void read_wide_text(StandardInput *input) {
    while (!input->ended) {
        read_once(input);
    }
    text_file_decode("standard input", &input->incoming, &input->problem);
}

static void read_beginning(StandardInput *input) {
    Buffer *text = &input->incoming;
    const size_t bom_length = strlen(byte_order_mark);
    while (!input->ended && may_be_part_of_bom(text)) {
        read_once(input);
    }
    if (strncmp(buffer_text(text), byte_order_mark, bom_length) == 0) {
        text->length -= bom_length;
        memmove(text->bytes, text->bytes + bom_length, text->length);
    } else if ((uint8_t)buffer_text(text)[0] >= MIN_WIDE_MARK_BYTE) {
        read_wide_text(input);
    }
}

static void unify_line_ends(StandardInput *input) {
    Buffer *text = &input->incoming;
    size_t length = 0;
    for (size_t i = 0; i < text->length; i++) {
        const char byte = text->bytes[i];
        if (byte == '\r') {
            text->bytes[length++] = '\n';
        } else if (byte != '\n' || !input->after_return) {
            text->bytes[length++] = byte;
        }
        input->after_return = byte == '\r';
    }
    text->length = length;
}

static void read_more(void *argument) {
    StandardInput *input = argument;
    if (input->state != INPUT_WANTED) {
        return;
    }
    if (input->read_line != NULL) {
        input->ended = !input->read_line(input->line_reader, &input->incoming);
        input->backlog = 0;
    } else if (input->begun) {
        read_once(input);
    } else {
        input->begun = true;
        read_beginning(input);
    }
    /* The primitive scans all unread input again after each read. Reading until that has doubled
     * keeps the time for a huge datum linear. */
    const int timeout_ms = (int)(input->backlog / READ_BYTES);
    while (!input->ended && input->incoming.length < input->backlog &&
           is_readable(input, timeout_ms)) {
        read_once(input);
    }
    unify_line_ends(input);
    input->state = INPUT_ARRIVED;
}

/* ---- On a CE ---- */

static void make_room(Context *cx, StandardInput *input, size_t extra) {
    if (input->end + extra <= input->capacity) {
        return;
    }
    const size_t kept = input->end - input->start;
    const size_t capacity = kept + extra + READ_BYTES;
    char *bytes = allocate_shared(cx, capacity);
    if (input->bytes != NULL) {
        memcpy(bytes, input->bytes + input->start, kept);
        arena_free(cx->world->arena, input->bytes, input->capacity);
    }
    input->bytes = bytes;
    input->start = 0;
    input->end = kept;
    input->capacity = capacity;
}

static void take_incoming(Context *cx, StandardInput *input) {
    if (input->problem.status != STATUS_OK) {
        stop_run(cx, &input->problem);
    }
    const size_t length = input->incoming.length;
    if (length > 0) {
        make_room(cx, input, length);
        copy_from_supervisor(cx, &input->incoming, input->bytes + input->end);
        input->end += length;
    }
    input->complete = input->ended;
    input->state = INPUT_IDLE;
}

UnreadInput standard_input_unread(Context *cx, StandardInput *input) {
    if (input->state == INPUT_ARRIVED) {
        take_incoming(cx, input);
    }
    const char *bytes = input->bytes != NULL ? input->bytes + input->start : "";
    return (UnreadInput){bytes, input->end - input->start, input->complete};
}

void standard_input_await(Context *cx, StandardInput *input) {
    if (input->state == INPUT_IDLE) {
        input->backlog = input->end - input->start;
        input->state = INPUT_WANTED;
    }
    unwind(cx, (Unwind){.reason = UNWIND_INPUT, .read = read_more, .argument = input});
}
