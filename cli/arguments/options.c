/* Joins a command's own options, the run options and --help into one table. getopt_long splits
 * the arguments into options and values, and this file checks and stores the values. */
#include "cli/arguments/options.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "interp/config/machine_file.h"
#include "support/nearest.h"
#include "support/words.h"

#define DEFAULT_MACHINE "alliant-fx80"

enum {
    MAX_OPTIONS = 64,
    MAX_NAME_BYTES = 64,
    HELP_COLUMN = 26,
};

typedef struct {
    const Syntax *syntax;
    Option options[MAX_OPTIONS];
    size_t option_count;
    const char *command;
    bool wants_help;
    const char *machine;
    int engine;
} Parser;

RunOptions run_options_default(Engine engine) {
    return (RunOptions){.machine = DEFAULT_MACHINE, .engine = engine, .max_cycles = CYCLES_NEVER};
}

bool run_options_apply(const RunOptions *options, Machine *machine, Problem *problem) {
    for (size_t i = 0; i < options->settings.count; i++) {
        if (!machine_set(machine, options->settings.items[i], problem)) {
            return false;
        }
    }
    if (options->ces != 0) {
        machine->hardware.processors = options->ces;
    }
    return machine_check(machine, problem);
}

bool run_options_machine(const RunOptions *options, Machine *machine, Problem *problem) {
    return machine_load(options->machine, machine, problem) &&
           run_options_apply(options, machine, problem);
}

RunRequest run_options_request(const RunOptions *options, const Machine *machine) {
    return (RunRequest){
        .machine = machine,
        .engine = options->engine,
        .seed = (uint64_t)options->seed,
        .max_cycles = options->max_cycles,
        .input_fd = STDIN_FILENO,
        .output_fd = STDOUT_FILENO,
        .error_fd = STDERR_FILENO,
    };
}

void options_refuse(const char *command, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("paisim: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nTry 'paisim %s --help'.\n", command);
    exit(STATUS_USAGE);
}

static const Option *find_name(const Parser *parser, const char *name) {
    for (size_t i = 0; i < parser->option_count; i++) {
        if (words_match(parser->options[i].name, name)) {
            return &parser->options[i];
        }
    }
    return NULL;
}

static const Option *find_letter(const Parser *parser, int letter) {
    for (size_t i = 0; i < parser->option_count; i++) {
        if (parser->options[i].letter == letter) {
            return &parser->options[i];
        }
    }
    return NULL;
}

static void add_options(Parser *parser, const Option *table) {
    for (; table != NULL && table->name != NULL; table++) {
        if (find_name(parser, table->name) == NULL && parser->option_count < MAX_OPTIONS) {
            parser->options[parser->option_count++] = *table;
        }
    }
}

static void add_run_options(Parser *parser, RunOptions *run) {
    _Static_assert(ENGINE_PROCESSES == 0 && ENGINE_SINGLE == 1 && ENGINE_COUNT == 3,
                   "the choices of --engine follow the enum");
    parser->engine = (int)run->engine;
    const Option table[] = {
        {"machine", 'm', "NAME|FILE", "The machine (default " DEFAULT_MACHINE ")",
         .text = &parser->machine},
        {"ces", 'p', "N", "How many CEs (default: the machine's processors)", .integer = &run->ces,
         .minimum = 1, .maximum = MAX_CES},
        {"set", 0, "KEY=VALUE", "Change a key of the machine; may be repeated",
         .list = &run->settings},
        {"engine", 0, "NAME", "What a CE is on the host", .choice = &parser->engine,
         .choices = "processes|single|native"},
        {"seed", 0, "N", "The seed of all random choices (default 0)", .integer = &run->seed,
         .maximum = INT64_MAX},
        {"max-cycles", 0, "N", "Stop with exit code 4 after this many cycles",
         .integer = &run->max_cycles, .minimum = 1, .maximum = INT64_MAX},
        {"quiet", 'q', NULL, "Print no summary or progress", .flag = &run->quiet},
        {0},
    };
    add_options(parser, table);
}

/* ---- Help ---- */

static void print_lines(const char *first_prefix, const char *prefix, const char *lines) {
    for (const char *line = lines; *line != '\0'; line += strspn(line, "\n")) {
        int length = (int)strcspn(line, "\n");
        printf("%s%.*s\n", line == lines ? first_prefix : prefix, length, line);
        line += length;
    }
}

static void print_option(const Option *option) {
    Buffer line = {0};
    if (option->letter != 0) {
        buffer_format(&line, "  -%c, --%s", option->letter, option->name);
    } else {
        buffer_format(&line, "      --%s", option->name);
    }
    if (option->value_name != NULL) {
        buffer_format(&line, " %s", option->value_name);
    }
    printf("%-*s %s", HELP_COLUMN, buffer_text(&line), option->help);
    if (option->choice != NULL) {
        buffer_clear(&line);
        choices_describe(option->choices, &line);
        if (*option->choice >= 0) {
            buffer_append_text(&line, " (default ");
            choices_name(option->choices, *option->choice, &line);
            buffer_append_byte(&line, ')');
        }
        printf(":\n%*s %s", HELP_COLUMN, "", buffer_text(&line));
    }
    putchar('\n');
    buffer_free(&line);
}

static _Noreturn void print_help(const Parser *parser) {
    char first[64];
    char later[64];
    snprintf(first, sizeof first, "Usage: paisim %s ", parser->command);
    snprintf(later, sizeof later, "       paisim %s ", parser->command);
    print_lines(first, later, parser->syntax->usage);
    printf("\n%s\n\nOptions:\n", parser->syntax->description);
    for (size_t i = 0; i < parser->option_count; i++) {
        print_option(&parser->options[i]);
    }
    puts("\nExamples:");
    print_lines("  ", "  ", parser->syntax->examples);
    exit(fflush(stdout) == 0 ? STATUS_OK : STATUS_HOST);
}

/* ---- Parsing ---- */

static _Noreturn void refuse_option(const Parser *parser, const char *argument, const char *name) {
    Nearest nearest = {.wanted = name};
    for (size_t i = 0; i < parser->option_count; i++) {
        nearest_consider(&nearest, parser->options[i].name);
    }
    if (nearest.name == NULL) {
        options_refuse(parser->command, "unknown option '%s'", argument);
    }
    options_refuse(parser->command, "unknown option '%s'; did you mean '--%s'?", argument,
                   nearest.name);
}

static void store_integer(const char *command, const Option *option, const char *value) {
    int64_t *number = option->integer;
    if (!words_to_integer(value, number) || *number < option->minimum ||
        *number > option->maximum) {
        options_refuse(command,
                       "--%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                       option->name, option->minimum, option->maximum, value);
    }
}

static void store_choice(const char *command, const Option *option, const char *value) {
    *option->choice = choices_find(option->choices, value);
    if (*option->choice < 0) {
        static Buffer allowed;
        choices_describe(option->choices, &allowed);
        options_refuse(command, "--%s must be %s, not '%s'", option->name, buffer_text(&allowed),
                       value);
    }
}

/* `value` is NULL if the user gave none. */
static void store(const Parser *parser, const Option *option, const char *value) {
    const char *command = parser->command;
    if (option->flag != NULL) {
        if (value != NULL) {
            options_refuse(command, "--%s takes no value", option->name);
        }
        *option->flag = true;
        if (parser->wants_help) {
            print_help(parser);
        }
        return;
    }
    if (value == NULL) {
        options_refuse(command, "--%s needs a value: %s", option->name, option->value_name);
    }
    if (option->text != NULL) {
        *option->text = value;
    } else if (option->integer != NULL) {
        store_integer(command, option, value);
    } else if (option->choice != NULL) {
        store_choice(command, option, value);
    } else if (option->list->count < MAX_OPTION_REPEATS) {
        option->list->items[option->list->count++] = value;
    } else {
        options_refuse(command, "--%s is given more than %d times", option->name,
                       MAX_OPTION_REPEATS);
    }
}

/* The short options as getopt_long takes them. The leading '-' keeps it from reordering argv,
 * and the ':' has it leave all messages to us. */
static void list_letters(const Parser *parser, char *letters) {
    letters = stpcpy(letters, "-:");
    for (const Option *option = parser->options; option < parser->options + parser->option_count;
         option++) {
        if (option->letter != 0) {
            *letters++ = option->letter;
            letters = stpcpy(letters, option->flag == NULL ? ":" : "");
        }
    }
}

/* Parses the option at argv[optind], or the next letter of a group such as -qp4. */
static void parse_option(const Parser *parser, int argc, char **argv, const char *letters) {
    const char *argument = argv[optind];
    const bool is_long = argument[1] == '-';
    char name[MAX_NAME_BYTES];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument + 2, "="), argument + 2);
    const char *typed = is_long ? name : argument + 1;
    const Option *option = find_name(parser, typed);
    /* A long name after one dash, as in -max-cycles, must not pass for -m with a value. */
    if (is_long ? option == NULL : option != NULL && argument[2] != '\0') {
        refuse_option(parser, argument, typed);
    }
    /* getopt_long would accept --max and refuse --MAX_CYCLES, and we want the opposite. So it is
     * offered only the long option that was named, under the name that was typed. */
    const int has_value = is_long && option->flag == NULL ? required_argument : optional_argument;
    const struct option offered[] = {{name, has_value, NULL, 0}, {0}};
    const int found = getopt_long(argc, argv, letters, offered, NULL);
    if (!is_long) {
        option = find_letter(parser, found == ':' ? optopt : found);
    }
    if (found == '?' || option == NULL) {
        refuse_option(parser, argument, typed);
    }
    /* getopt_long leaves the '=' of -p=4 in the value. */
    const bool has_equals =
        !is_long && optarg != NULL && optarg != argv[optind - 1] && *optarg == '=';
    store(parser, option, has_equals ? optarg + 1 : optarg);
}

Operands options_parse(const Syntax *syntax, int argc, char **argv) {
    Parser parser = {.syntax = syntax, .command = argv[0]};
    add_options(&parser, syntax->options);
    if (syntax->run != NULL) {
        add_run_options(&parser, syntax->run);
    }
    const Option help[] = {{"help", 'h', NULL, "Print this help", .flag = &parser.wants_help}, {0}};
    add_options(&parser, help);

    char letters[2 * MAX_OPTIONS + 3];
    list_letters(&parser, letters);

    /* The operands are gathered at the front of argv, over arguments that are already parsed. */
    char **operands = argv + 1;
    Operands found = {.items = (const char *const *)operands};
    while (optind < argc && strcmp(argv[optind], "--") != 0) {
        if (argv[optind][0] == '-' && argv[optind][1] != '\0') {
            parse_option(&parser, argc, argv, letters);
        } else {
            operands[found.count++] = argv[optind++];
        }
    }
    found.count_before_dashes = found.count;
    for (int i = optind + 1; i < argc; i++) {
        operands[found.count++] = argv[i];
    }
    if (syntax->run != NULL) {
        syntax->run->engine = (Engine)parser.engine;
        if (parser.machine != NULL) {
            syntax->run->machine = parser.machine;
            syntax->run->machine_given = true;
        }
    }
    return found;
}
