/* Command-line parsing. A command describes its options in a table, which drives both parsing
 * and --help. Nothing here needs freeing: every string points into argv. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "interp/run.h"
#include "support/status.h"

enum {
    MAX_OPTION_REPEATS = 256
};

typedef struct {
    const char *items[MAX_OPTION_REPEATS];
    size_t count;
} TextList;

/* Exactly one of flag, text, list, integer and choice says where the value goes. It is left alone
 * when the option is absent. */
typedef struct {
    const char *name;       /* Without the dashes. NULL ends a table. */
    char letter;            /* 0 when there is no short form. */
    const char *value_name; /* For help, such as "FILE"; NULL for a flag. */
    const char *help;

    bool *flag;
    const char **text;
    TextList *list; /* The option may be repeated. */
    int64_t *integer;
    int64_t minimum;
    int64_t maximum;
    int *choice;         /* An index into `choices`. */
    const char *choices; /* Names separated by '|'. */
} Option;

/* The options of every command that runs programs. */
typedef struct {
    const char *machine; /* -m */
    bool machine_given;
    int64_t ces;       /* -p; 0 keeps the machine's own number. */
    TextList settings; /* --set */
    Engine engine;
    int64_t seed;
    Cycles max_cycles; /* CYCLES_NEVER for no limit. */
    bool quiet;
} RunOptions;

typedef struct {
    const char *usage;       /* What follows "paisim NAME"; one line for each form. */
    const char *description; /* Already broken into lines, with no final newline. */
    const char *examples;    /* Whole command lines, one to a line. */
    const Option *options;   /* May be NULL. A row here hides a run option of the same name. */
    RunOptions *run;         /* NULL when the command runs no program. */
} Syntax;

typedef struct {
    const char *const *items; /* The arguments that are not options, in order. */
    size_t count;
    size_t count_before_dashes; /* How many of them came before "--". */
} Operands;

RunOptions run_options_default(Engine engine);

/* Applies --set and then -p, and checks the result. */
bool run_options_apply(const RunOptions *options, Machine *machine, Problem *problem);

/* Loads the machine and does run_options_apply. */
bool run_options_machine(const RunOptions *options, Machine *machine, Problem *problem);

/* A request with these options and the standard streams. The caller adds the program. */
RunRequest run_options_request(const RunOptions *options, const Machine *machine);

/* Accepts --name VALUE, --name=VALUE, -n VALUE, -nVALUE and -n=VALUE anywhere before "--". Long
 * names match as in words_match, and cannot be abbreviated. Overwrites argv, and may be called
 * only once. Does not return after --help or a mistake. */
Operands options_parse(const Syntax *syntax, int argc, char **argv);

/* Prints the complaint and where to find help, and exits with STATUS_USAGE. */
_Noreturn void options_refuse(const char *command, const char *format, ...) PRINTF_LIKE(2);
