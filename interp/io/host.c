/* A CE may be an OS process of its own, so only the supervisor opens files. The CE describes its
 * request in a HostCall, has the supervisor serve it, and copies the reply into the heap. */
#include "interp/io/host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "interp/io/streams.h"
#include "interp/io/supervisor_buffer.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "support/text_file.h"

enum {
    NEW_FILE_MODE = 0666
};

/* The name of each request in traces. */
static const char *const labels[] = {
    [ASK_TEXT_FILE] = "file",      [ASK_BINARY_FILE] = "binary-file", [ASK_EXISTS] = "exists",
    [ASK_CREATE] = "create",       [ASK_DELETE] = "delete",           [ASK_VARIABLE] = "variable",
    [ASK_VARIABLES] = "variables",
};

/* One request and its result. It is in the arena, where the CE and the supervisor both reach it. */
typedef struct {
    HostRequest request;
    const HostStub *host_stub;
    PrivateFiles *private_files; /* NULL if the program may change the host's. */
    size_t max_file_bytes;
    Buffer *reply;   /* Its bytes are in the supervisor's memory. */
    bool unanswered; /* The stub had no answer. */
    bool ok;
    int descriptor;
    char name[];
} HostCall;

/* ---- In the supervisor ---- */

/* Returns whether `error` is 0. If it is not, the reply becomes a message. */
static bool check_errno(HostCall *call, const char *verb, int error) {
    if (error != 0) {
        buffer_clear(call->reply);
        buffer_format(call->reply, "cannot %s %s: %s", verb, call->name, strerror(error));
    }
    return error == 0;
}

static const char *path_to_read(const HostCall *call) {
    return call->private_files != NULL ? private_path(call->private_files, call->name) : call->name;
}

static bool read_text(HostCall *call, int descriptor) {
    Problem problem;
    const bool ok = text_file_read_fd(descriptor, call->name, call->reply, &problem);
    if (!ok) {
        buffer_clear(call->reply);
        buffer_append_text(call->reply, problem.text);
    }
    return ok;
}

static bool read_file(HostCall *call) {
    const int descriptor = open(path_to_read(call), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return check_errno(call, "read", errno);
    }
    const bool ok =
        call->request == ASK_TEXT_FILE
            ? read_text(call, descriptor)
            : check_errno(call, "read", read_to_end(descriptor, call->reply, call->max_file_bytes));
    close(descriptor);
    return ok;
}

static bool create_file(HostCall *call) {
    call->descriptor =
        call->private_files != NULL
            ? private_create(call->private_files, call->name)
            : open(call->name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, NEW_FILE_MODE);
    return check_errno(call, "write to", call->descriptor < 0 ? errno : 0);
}

static bool delete_file(HostCall *call) {
    const int result = call->private_files != NULL ? private_delete(call->private_files, call->name)
                                                   : unlink(call->name);
    return check_errno(call, "delete", result != 0 ? errno : 0);
}

/* Returns whether the request succeeded. */
static bool perform(HostCall *call) {
    switch (call->request) {
    case ASK_TEXT_FILE:
    case ASK_BINARY_FILE:
        return read_file(call);
    case ASK_EXISTS:
        return access(path_to_read(call), F_OK) == 0;
    case ASK_CREATE:
        return create_file(call);
    case ASK_DELETE:
        return delete_file(call);
    case ASK_VARIABLE: {
        const char *value = getenv(call->name);
        buffer_append_text(call->reply, value != NULL ? value : "");
        return value != NULL;
    }
    case ASK_VARIABLES:
        for (char **entry = environ; *entry != NULL; entry++) {
            buffer_append(call->reply, *entry, strlen(*entry) + 1);
        }
        break;
    }
    return true;
}

static void serve(void *argument) {
    HostCall *call = argument;
    const HostStub *host_stub = call->host_stub;
    if (host_stub->answer == NULL) {
        call->ok = perform(call);
    } else {
        call->unanswered = !host_stub->answer(host_stub->context, labels[call->request], call->name,
                                              &call->ok, call->reply);
    }
}

/* ---- On a CE ---- */

static void report_input(Context *cx, const char *label, const char *text, size_t length) {
    report_event_here(cx, (Event){.kind = EVENT_INPUT,
                                  .pid = cx->pid,
                                  .label = label,
                                  .text = text,
                                  .text_length = length});
}

static HostReply call_supervisor(Context *cx, HostRequest request, const char *name) {
    Streams *streams = cx->world->streams;
    Buffer *reply = &streams->reply;
    const size_t name_bytes = strlen(name) + 1;
    HostCall *call = allocate_shared(cx, sizeof *call + name_bytes);
    call->request = request;
    call->host_stub = &streams->host_stub;
    call->private_files = streams->spares_files ? &streams->private_files : NULL;
    call->max_file_bytes = (size_t)cx->machine->heap_max_bytes;
    call->reply = reply;
    call->descriptor = -1;
    memcpy(call->name, name, name_bytes);
    ce_call_host(cx->ce, HOST_FILES, serve, call);
    if (call->unanswered) {
        Problem problem;
        problem_set(&problem, STATUS_USAGE,
                    "the program asks its host something that the recorded run never did (%s "
                    "\"%s\"), so the trace has no answer; record it again on this machine",
                    labels[request], name);
        stop_run(cx, &problem);
    }
    const HostReply answer = {call->ok, make_bytevector(cx, reply->length), call->descriptor};
    copy_from_supervisor(cx, reply, as_bytevector(answer.bytes)->bytes);
    arena_free(cx->world->arena, call, sizeof *call + name_bytes);
    return answer;
}

HostReply ask_host(Context *cx, HostRequest request, const char *name) {
    const HostReply answer = call_supervisor(cx, request, name);
    cx->world->streams->environment_listed |= request == ASK_VARIABLES;
    if (events_are_observed(cx)) {
        const Bytevector *contents = as_bytevector(answer.bytes);
        Buffer *text = scratch_buffer(cx);
        buffer_format(text, "%zu:%s%c", strlen(name), name, answer.ok ? '+' : '-');
        buffer_append(text, contents->bytes, contents->length);
        report_input(cx, labels[request], text->bytes, text->length);
    }
    return answer;
}

HostReply ask_host_or_raise(Context *cx, HostRequest request, const char *name) {
    const HostReply answer = ask_host(cx, request, name);
    if (!answer.ok) {
        const Bytevector *message = as_bytevector(answer.bytes);
        raise_at(cx, ERROR_FILE, (Position){0}, NIL, "%.*s", (int)message->length,
                 (const char *)message->bytes);
    }
    return answer;
}

void note_standard_input(Context *cx, const char *bytes, size_t length) {
    report_input(cx, "stdin", bytes, length);
}
