/* The entry point: finds the command that the first argument names, and runs it. A new command
 * is a row here, a declaration in commands.h and a file in commands/. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "sim/host/signals.h"
#include "support/memory.h"
#include "support/nearest.h"

#define PAISIM_VERSION "0.1.0"

typedef struct {
    const char *name;
    int (*function)(int argc, char **argv);
    const char *summary;
    const char *example;
} Command;

static const Command commands[] = {
    {"run", command_run, "Run a PaiLisp program on a simulated machine",
     "run fib.scm --ces 8 --trace fib-8.jsonl"},
    {"repl", command_repl, "Read, evaluate and print on a simulated machine", "repl --ces 4"},
    {"sweep", command_sweep, "Run programs on many numbers of CEs and draw their speedup",
     "sweep fib.scm tarai.scm --ces 1-8 -o results"},
    {"merge", command_merge, "Make a sweep's results from its shards",
     "merge shard-1 shard-2 -o results"},
    {"plot", command_plot, "Draw a chart from traces or from a sweep's results",
     "plot results -o speedup.pdf"},
    {"view", command_view, "Write a run as a page to explore in a browser",
     "view fib.scm --ces 8 -o fib.html"},
    {"export", command_export, "Write a trace as Chrome Trace Event JSON, for a trace viewer",
     "export fib-8.jsonl -o fib-8.json"},
    {"races", command_races, "Find a program's data races in one run", "races counter.scm"},
    {"explore", command_explore, "Search schedules for errors, deadlocks and differing outputs",
     "explore counter.scm"},
    {"explain", command_explain,
     "Say what limits a program, on which line, and what a fix would gain",
     "explain fib.scm --ces 8"},
    {"profile", command_profile, "Give the cycles of each line of a program",
     "profile fib.scm --what-if"},
    {"replay", command_replay, "Run a trace again, step through it, or try it on another machine",
     "replay fib-8.jsonl --until 20000"},
    {"machines", command_machines, "List the machines, or print one with every key filled in",
     "machines alliant-fx80"},
};

int command_fail(const Problem *problem) {
    fprintf(stderr, "paisim: %s\n", problem->text);
    return (int)problem->status;
}

int command_report_run(const RunResult *run) {
    fputs(buffer_text(&run->warnings), stderr);
    if (run->sim.signal != 0) {
        die_by_signal(run->sim.signal);
    }
    return run->sim.problem.status != STATUS_OK ? command_fail(&run->sim.problem) : STATUS_OK;
}

static void print_help(FILE *stream) {
    fputs("Usage: paisim COMMAND [OPTION]...\n\n"
          "Simulates a shared-memory multiprocessor and runs PaiLisp, a parallel Scheme, on it.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fprintf(stream, "  %-10s%s\n", commands[i].name, commands[i].summary);
    }
    fputs("\nExamples:\n", stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fprintf(stream, "  paisim %s\n", commands[i].example);
    }
    fputs("\nExit codes: 0 success, 1 the program failed, 2 bad usage or a bad file, 3 deadlock,\n"
          "4 a limit was reached, 5 the host failed.\n\n"
          "'paisim COMMAND --help' lists a command's options; 'paisim --version' the version.\n",
          stream);
}

static int refuse_command(const char *name) {
    Nearest nearest = {.wanted = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        nearest_consider(&nearest, commands[i].name);
    }
    fprintf(stderr, "paisim: unknown command '%s'", name);
    if (nearest.name != NULL) {
        fprintf(stderr, "; did you mean '%s'?", nearest.name);
    } else if (strstr(name, ".scm") != NULL) {
        fprintf(stderr, "; did you mean 'paisim run %s'?", name);
    } else if (name[0] == '-') {
        fputs("; options go after the command", stderr);
    }
    fputs("\nTry 'paisim --help'.\n", stderr);
    return STATUS_USAGE;
}

static int run_command(int argc, char **argv) {
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(argv[0], commands[i].name) == 0) {
            return commands[i].function(argc, argv);
        }
    }
    return refuse_command(argv[0]);
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return STATUS_USAGE;
    }
    const char *first = argv[1];
    if (strcmp(first, "--version") == 0 || strcmp(first, "-V") == 0) {
        puts("paisim " PAISIM_VERSION);
        return STATUS_OK;
    }
    if (strcmp(first, "--help") != 0 && strcmp(first, "-h") != 0 && strcmp(first, "help") != 0) {
        return run_command(argc - 1, argv + 1);
    }
    if (argc > 2) {
        char help[] = "--help";
        return run_command(2, (char *[]){argv[2], help, NULL});
    }
    print_help(stdout);
    return STATUS_OK;
}

/* If a standard stream is closed, the next file opened would get its descriptor and so its
 * output. This opens /dev/null in its place, read-only so that writing to it still fails. */
static void occupy_standard_streams(void) {
    int fd = 0;
    do {
        fd = open("/dev/null", O_RDONLY);
    } while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0) {
        close(fd);
    }
}

int main(int argc, char **argv) {
    occupy_standard_streams();
    /* Exceeding the limit on file size then fails the write, instead of killing paisim. */
    signal(SIGXFSZ, SIG_IGN);
    int code = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "paisim: cannot write to standard output: %s\n", strerror(errno));
        return STATUS_HOST;
    }
    return code;
}
