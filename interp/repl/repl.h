/* The state of a run whose main process reads, evaluates and prints, and what it tells the user. */
#pragma once

#include "interp/runtime/runtime.h"

/* The REPL's note on each process. A new process starts with a copy of its parent's. */
typedef struct {
    uint64_t form;         /* The number of the typed form that the process descends from. */
    atomic_bool abandoned; /* It is to be dropped or, if it is the main process, to start again. */
} ReplNote;

typedef struct Repl {
    Observer observer; /* First, so that a callback can get from it to the whole. */

    /* Constant during a run. The functions are the supervisor's; see ReplOptions in interp/run.h.
     */
    const Sim *sim;
    struct Sink *output;
    bool (*read_line)(void *editor, const char *prompt, const Sim *sim, Buffer *line);
    void *editor;
    void (*describe_form)(Buffer *out, const Ce *ce, const Machine *machine, Cycles cycles,
                          uint64_t processes);

    _Atomic(const char *) prompt; /* A literal; NULL while a form is being evaluated. */
    bool form_ended_input;        /* The user's Ctrl-D was meant for a form that reads. */

    Process *main;
    bool breaking; /* A break has been seen to, but for the main process itself. */
    Cycles form_began_at;
    uint64_t processes_before_form;
} Repl;

static inline ReplNote *repl_note(const Repl *repl, Process *process) {
    return process_note(process, &repl->observer);
}

/* Has standard input come from the repl's editor, if it has one. */
void repl_attach(Runtime *runtime, Repl *repl);

/* The rest is for ordered operations. */

/* Ends the line of standard output, if one is open. */
void repl_end_line(Worker *worker);

/* Writes a line to standard error, and frees the text. */
void repl_tell(Worker *worker, Buffer *text);

/* Forgets what was typed and not yet read. */
void repl_drop_input(Worker *worker);
