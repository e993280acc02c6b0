/* The state of a run whose main process is a read-eval-print loop (REPL), and its messages to
 * the user. The loop itself is in interp/lib/core/repl.scm. */
#pragma once

#include "interp/runtime/runtime.h"

/* The REPL's note on each process. A new process starts with a copy of its parent's. */
typedef struct {
    uint64_t form;         /* The number of the typed form that the process descends from. */
    atomic_bool abandoned; /* It is to be dropped or, if it is the main process, to start again. */
} ReplNote;

typedef struct Repl {
    Observer observer; /* First, so that a callback can get from it to the whole. */

    /* Constant during a run. ReplOptions in interp/run.h describes the functions. */
    const Sim *sim;
    struct OutputBuffer *output;
    bool (*read_line)(void *editor, const char *prompt, const Sim *sim, Buffer *line);
    void *editor;
    void (*describe_form)(Buffer *out, const Ce *ce, const Machine *machine, Cycles cycles,
                          uint64_t processes);

    _Atomic(const char *) prompt; /* A literal; NULL while a form is being evaluated. */
    bool form_ended_input;        /* The user's Ctrl-D was meant for a form that reads. */

    Process *main;
    bool breaking; /* A break has been handled, but the main process has yet to restart. */
    Cycles form_began_at;
    uint64_t processes_before_form;
} Repl;

static inline ReplNote *repl_note(const Repl *repl, Process *process) {
    return process_note(process, &repl->observer);
}

/* Makes the run a REPL. Standard input then comes from the line editor, if there is one. */
void repl_attach(Runtime *runtime, Repl *repl);

/* Call the rest inside an ordered operation. */

/* Ends the line of standard output, if one is open. */
void repl_end_line(Worker *worker);

/* Writes a line to standard error, and frees the text. */
void repl_tell(Worker *worker, Buffer *text);

/* Forgets what was typed and not yet read. */
void repl_drop_input(Worker *worker);
