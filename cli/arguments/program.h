/* The one program that a command such as `run` is given, with its arguments and its machine. */
#pragma once

#include "cli/arguments/options.h"
#include "interp/run.h"

typedef struct {
    RunOptions options;
    TextList expressions;
    const char *path; /* NULL with -e. */
    const char *const *arguments;
    size_t argument_count;

    Machine machine;
    Buffer text;
    Buffer files_read; /* Their paths, each followed by a NUL. */
} Program;

/* Takes the program and its arguments from a command line. Does not return after a mistake. */
void program_take_operands(Program *program, const char *command, Operands operands);

/* The same for a command that also takes a trace, which has its own machine and arguments. */
void program_take_trace_or_program(Program *program, const char *command, Operands operands);

/* Reads the machine and the program. */
bool program_load(Program *program, Problem *problem);
void program_free(Program *program);

/* The same for a command that needs exact cycles, and so refuses the native engine. */
bool program_load_for_reruns(Program *program, Problem *problem);

/* Whether the file that was named is a trace. A pipe counts as one unless it is given as "-". */
bool program_is_trace(const Program *program);

/* Makes the machine and the engine fit for following schedules. */
bool program_prepare_for_schedules(Program *program, Problem *problem);

/* Refuses an output that cannot be written or would destroy an input. `path` may be NULL. */
bool program_check_output(const Program *program, const char *option, const char *path,
                          Problem *problem);

/* With the standard streams and no trace. */
RunRequest program_request(const Program *program);

/* Turns "-" into standard output. */
const char *output_path(const char *path);
