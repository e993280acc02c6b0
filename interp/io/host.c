#include "interp/io/host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "interp/io/parcel.h"
#include "interp/io/streams.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "support/text_file.h"

enum {
    PIECE_BYTES = 16384,
    NEW_FILE_MODE = 0666,
};

/* It lies in the arena. */
typedef struct {
    Buffer *reply;
    const StandIn *stand_in;
    const char *label;
    size_t most_bytes;
    bool unanswered;
    bool yes;
    int descriptor;
    char name[];
} Inquiry;

/* ---- In the supervisor ---- */

static void conclude(Inquiry *inquiry, const char *verb, int error) {
    inquiry->yes = error == 0;
    if (error != 0) {
        buffer_clear(inquiry->reply);
        buffer_format(inquiry->reply, "cannot %s %s: %s", verb, inquiry->name, strerror(error));
    }
}

static void answer_text_file(void *argument) {
    Inquiry *inquiry = argument;
    Problem problem;
    inquiry->yes = text_file_read(inquiry->name, inquiry->reply, &problem);
    if (!inquiry->yes) {
        buffer_clear(inquiry->reply);
        buffer_append_text(inquiry->reply, problem.text);
    }
}

/* Returns 0 or an errno. */
static int read_all(int descriptor, Buffer *contents, size_t most_bytes) {
    while (contents->length <= most_bytes) {
        char piece[PIECE_BYTES];
        const ssize_t count = read(descriptor, piece, sizeof piece);
        if (count > 0) {
            buffer_append(contents, piece, (size_t)count);
        } else if (count == 0 || errno != EINTR) {
            return count == 0 ? 0 : errno;
        }
    }
    return EFBIG;
}

static void answer_binary_file(void *argument) {
    Inquiry *inquiry = argument;
    const int descriptor = open(inquiry->name, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        conclude(inquiry, "read", errno);
        return;
    }
    conclude(inquiry, "read", read_all(descriptor, inquiry->reply, inquiry->most_bytes));
    close(descriptor);
}

static void answer_exists(void *argument) {
    Inquiry *inquiry = argument;
    inquiry->yes = access(inquiry->name, F_OK) == 0;
}

static void answer_create(void *argument) {
    Inquiry *inquiry = argument;
    inquiry->descriptor =
        open(inquiry->name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, NEW_FILE_MODE);
    conclude(inquiry, "write to", inquiry->descriptor < 0 ? errno : 0);
}

static void answer_delete(void *argument) {
    Inquiry *inquiry = argument;
    conclude(inquiry, "delete", unlink(inquiry->name) != 0 ? errno : 0);
}

static void answer_variable(void *argument) {
    Inquiry *inquiry = argument;
    const char *value = getenv(inquiry->name);
    inquiry->yes = value != NULL;
    buffer_append_text(inquiry->reply, value != NULL ? value : "");
}

static void answer_variables(void *argument) {
    Inquiry *inquiry = argument;
    inquiry->yes = true;
    for (char **entry = environ; *entry != NULL; entry++) {
        buffer_append(inquiry->reply, *entry, strlen(*entry) + 1);
    }
}

static void answer_by_stand_in(void *argument) {
    Inquiry *inquiry = argument;
    const StandIn *stand_in = inquiry->stand_in;
    inquiry->descriptor = -1;
    inquiry->unanswered = !stand_in->answer(stand_in->context, inquiry->label, inquiry->name,
                                            &inquiry->yes, inquiry->reply);
}

/* ---- On a CE ---- */

static const struct {
    const char *label;
    void (*answer)(void *);
} questions[QUESTION_COUNT] = {
    [ASK_TEXT_FILE] = {"file", answer_text_file},
    [ASK_BINARY_FILE] = {"binary-file", answer_binary_file},
    [ASK_EXISTS] = {"exists", answer_exists},
    [ASK_CREATE] = {"create", answer_create},
    [ASK_DELETE] = {"delete", answer_delete},
    [ASK_VARIABLE] = {"variable", answer_variable},
    [ASK_VARIABLES] = {"variables", answer_variables},
};

static void record(Context *cx, const char *label, const char *text, size_t length) {
    report_event_here(cx, (Event){.kind = EVENT_INPUT,
                                  .pid = cx->pid,
                                  .label = label,
                                  .text = text,
                                  .text_length = length});
}

static Answer inquire(Context *cx, Question question, const char *name) {
    Buffer *reply = &cx->world->streams->reply;
    const size_t name_bytes = strlen(name) + 1;
    Inquiry *inquiry = allocate_shared(cx, sizeof *inquiry + name_bytes);
    inquiry->reply = reply;
    inquiry->most_bytes = (size_t)cx->machine->heap_max_bytes;
    memcpy(inquiry->name, name, name_bytes);
    inquiry->stand_in = &cx->world->streams->stand_in;
    inquiry->label = questions[question].label;
    inquiry->unanswered = false;
    const bool real = inquiry->stand_in->answer == NULL;
    ce_call_host(cx->ce, HOST_FILES, real ? questions[question].answer : answer_by_stand_in,
                 inquiry);
    if (inquiry->unanswered) {
        Problem problem;
        problem_set(&problem, STATUS_USAGE,
                    "the program asks its host something that the recorded run never did (%s "
                    "\"%s\"), so the trace has no answer; record it again on this machine",
                    inquiry->label, name);
        stop_run(cx, &problem);
    }
    const Answer answer = {inquiry->yes, make_bytevector(cx, reply->length), inquiry->descriptor};
    collect_parcel(cx, reply, as_bytevector(answer.bytes)->bytes);
    arena_free(cx->world->arena, inquiry, sizeof *inquiry + name_bytes);
    return answer;
}

Answer ask_host(Context *cx, Question question, const char *name) {
    const Answer answer = inquire(cx, question, name);
    if (events_are_observed(cx)) {
        const Bytevector *contents = as_bytevector(answer.bytes);
        Buffer *text = scratch_buffer(cx);
        buffer_format(text, "%zu:%s%c", strlen(name), name, answer.yes ? '+' : '-');
        buffer_append(text, contents->bytes, contents->length);
        record(cx, questions[question].label, text->bytes, text->length);
    }
    return answer;
}

Answer ask_host_or_raise(Context *cx, Question question, const char *name) {
    const Answer answer = ask_host(cx, question, name);
    if (!answer.yes) {
        const Bytevector *message = as_bytevector(answer.bytes);
        raise_at(cx, ERROR_FILE, (Position){0}, NIL, "%.*s", (int)message->length,
                 (const char *)message->bytes);
    }
    return answer;
}

void note_standard_input(Context *cx, const char *bytes, size_t length) {
    record(cx, "stdin", bytes, length);
}
