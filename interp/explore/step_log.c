/* A step's site and text come from the stack of the process that takes it. */
#include "interp/explore/step_log.h"

#include <inttypes.h>
#include <stdio.h>

#include "interp/object/access.h"
#include "interp/runtime/positions.h"
#include "support/word_map.h"

/* A number for the instruction and for the place in the program that led to it. If two get the
 * same number, a search only tries more than it needs to. */
static uint64_t site_of(const Worker *worker) {
    const Position position = worker_position(worker);
    const uint64_t site = hash_combine(position.line, position.column);
    FrameWalk walk;
    bool more = frames_begin(&walk, &worker->process->stack);
    if (more && walk.link == retry_link) {
        more = frames_next(&walk);
    }
    const Code *code = more ? frame_code(walk.slots + walk.start) : NULL;
    return code != NULL ? hash_combine(site, (uint64_t)(walk.link - code->instructions)) : site;
}

static void describe(LoggedStep *logged, const Worker *worker) {
    const Context *cx = &worker->vm.cx;
    const Cell *cell = cell_at(cx->world, logged->address);
    Buffer text = {0};
    format_position(&text, worker_position(worker), cx->world->invocation.name);
    buffer_format(&text, ": process %" PRId64 " ", logged->pid);
    if (cx->primitive != NULL) {
        buffer_format(&text, "calls %s", cx->primitive + (cx->primitive[0] == '%'));
    } else {
        buffer_append_text(&text, logged->kind == STEP_WRITE ? "writes" : "reads");
        if (cell != NULL && is_symbol(cell->name)) {
            buffer_format(&text, " %s", as_symbol(cell->name)->name);
        }
    }
    /* If the text is too long, the start of the file's path is cut off. */
    const size_t cut = text.length < STEP_TEXT_BYTES ? 0 : text.length - STEP_TEXT_BYTES + 1;
    snprintf(logged->text, sizeof logged->text, "%s", text.bytes + cut);
    buffer_free(&text);
}

LoggedStep *log_step(StepLog *log, const Worker *worker, Step step) {
    const Runtime *runtime = worker->runtime;
    LoggedStep *logged = &log->steps[log->count++];
    const bool accesses = step.kind == STEP_READ || step.kind == STEP_WRITE;
    logged->kind = step.kind;
    logged->address = step.address;
    logged->words = step.words;
    logged->pid = worker->process->id;
    logged->ce = worker_ce(worker)->id;
    logged->site = accesses ? site_of(worker) : 0;
    if (accesses && log->wants_text) {
        describe(logged, worker);
    }
    log->collected |= runtime->world.heap->collections > 0;
    log->short_of_ces |= total_census(runtime).available > 0;
    return logged;
}
