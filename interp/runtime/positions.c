/* A position is found by walking the process's frames, skipping those of built-in procedures. */
#include "interp/runtime/positions.h"

#include <inttypes.h>

/* Limits the walk, or each event in a deep recursion of a built-in would cost the whole depth. */
enum {
    MAX_FRAMES_FOR_EVENTS = 64
};

static Position search_position(const Process *process, size_t max_frames) {
    FrameWalk walk;
    bool more = frames_begin(&walk, &process->stack);
    for (size_t i = 0; more && i < max_frames; i++) {
        if (walk.link->site->position.file != NULL) {
            return walk.link->site->position;
        }
        more = frames_next(&walk);
    }
    return process->made_at;
}

Position process_position(const Process *process) {
    return search_position(process, SIZE_MAX);
}

Position worker_position(const Worker *worker) {
    if (worker->process == NULL) {
        return (Position){0};
    }
    const Site *site = worker->vm.site;
    if (site != NULL && site->position.file != NULL) {
        return site->position;
    }
    return search_position(worker->process, MAX_FRAMES_FOR_EVENTS);
}

static bool same_position(Position a, Position b) {
    return a.file == b.file && a.line == b.line && a.column == b.column;
}

static void add_frame(Backtrace *backtrace, Position position, Value name) {
    if (backtrace->count > 0) {
        BacktraceFrame *last = &backtrace->frames[backtrace->count - 1];
        if (same_position(last->position, position)) {
            last->repeats++;
            return;
        }
    }
    if (backtrace->count == BACKTRACE_FRAMES) {
        backtrace->truncated = true;
        return;
    }
    backtrace->frames[backtrace->count++] =
        (BacktraceFrame){position, is_symbol(name) ? as_symbol(name) : NULL, 1};
}

void take_backtrace(const Worker *worker, Backtrace *backtrace) {
    *backtrace = (Backtrace){0};
    FrameWalk walk;
    bool more = frames_begin(&walk, worker->vm.stack);
    for (; more && !backtrace->truncated; more = frames_next(&walk)) {
        if (walk.link->site->position.file != NULL) {
            const Code *code = frame_code(walk.slots + walk.start);
            add_frame(backtrace, walk.link->site->position, code->head.name);
        }
    }
}

void format_position(Buffer *out, Position position, const char *otherwise) {
    if (position.file != NULL) {
        buffer_format(out, "%s:%" PRIu32 ":%" PRIu32, position.file, position.line,
                      position.column);
    } else {
        buffer_append_text(out, otherwise);
    }
}

void describe_process(Buffer *out, int64_t id, ProcessKind kind, Position made_at) {
    static const char *const kinds[] = {
        [PROCESS_MAIN] = "the main process",
        [PROCESS_SPAWNED] = "spawned",
        [PROCESS_FUTURE] = "a future made",
        [PROCESS_CHILD] = "a parallel operand made",
        [PROCESS_BODY] = "the body of an exclusive closure called",
        [PROCESS_THREAD] = "a thread started",
    };
    buffer_format(out, "process %" PRId64 " (%s", id, kinds[kind]);
    if (kind != PROCESS_MAIN) {
        buffer_append_text(out, " at ");
        format_position(out, made_at, "an unknown place");
    }
    buffer_append_byte(out, ')');
}
