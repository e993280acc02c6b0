/* The state of a run whose main process reads, evaluates and prints, and what it tells the user. */
#pragma once

#include "interp/runtime/runtime.h"

typedef struct Console {
    /* Constant during a run. The functions are the supervisor's; see Dialogue in interp/run.h. */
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
} Console;

/* Has standard input come from the console's editor, if it has one. */
void console_attach(Runtime *runtime, Console *console);

/* The rest is for ordered operations. */

/* Ends the line of standard output, if one is open. */
void console_end_line(Worker *worker);

/* Writes a line to standard error, and frees the text. */
void console_tell(Worker *worker, Buffer *text);

/* Forgets what was typed and not yet read. */
void console_drop_input(Worker *worker);
