/* The export command. A regular file is written as a draft beside it and renamed when whole. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "support/memory.h"
#include "support/output_file.h"
#include "traces/chrome.h"

/* Static, for the signal handler. Empty when the output is written in place. */
static char draft[PATH_MAX];

static void remove_draft_and_die(int number) {
    unlink(draft);
    signal(number, SIG_DFL);
    raise(number);
}

static FILE *open_draft(const char *target) {
    static const int signals[] = {SIGHUP, SIGINT, SIGTERM};
    const char *slash = strrchr(target, '/');
    const int folder_length = slash == NULL ? 0 : (int)(slash - target) + 1;
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (signal(signals[i], remove_draft_and_die) == SIG_IGN) {
            signal(signals[i], SIG_IGN);
        }
    }
    FILE *file = NULL;
    unsigned attempt = 0;
    do {
        snprintf(draft, sizeof draft, "%.*s.paisim-%d-%u.partial", folder_length, target,
                 (int)getpid(), attempt++);
        file = fopen(draft, "wxe");
    } while (file == NULL && errno == EEXIST);
    return file;
}

static bool is_standard_output(const struct stat *file) {
    struct stat stream;
    return fstat(STDOUT_FILENO, &stream) == 0 && stream.st_dev == file->st_dev &&
           stream.st_ino == file->st_ino;
}

static FILE *open_output(const char *target) {
    struct stat old;
    const bool exists = stat(target, &old) == 0;
    if (strcmp(target, "-") == 0 || (exists && is_standard_output(&old))) {
        return fdopen(dup(STDOUT_FILENO), "w");
    }
    if (exists && !S_ISREG(old.st_mode)) {
        return fopen(target, "we");
    }
    FILE *file = open_draft(target);
    if (file != NULL && exists) {
        fchmod(fileno(file), old.st_mode & ACCESSPERMS);
    }
    return file;
}

/* Leaves the cause of a failure in errno. */
static bool close_output(FILE *file, const char *target, bool keep) {
    const bool written = !ferror(file);
    const bool whole = fclose(file) == 0 && written;
    if (draft[0] == '\0') {
        return whole;
    }
    if (whole && keep && rename(draft, target) == 0) {
        return true;
    }
    const int error = errno;
    unlink(draft);
    errno = error;
    return whole && !keep;
}

static bool export_to(TraceReader *reader, const char *trace, const char *output,
                      ChromeWindow window, Problem *problem) {
    char resolved[PATH_MAX];
    const bool is_stream = strcmp(output, "-") == 0;
    if (!is_stream && !output_file_check(output, problem)) {
        return false;
    }
    const char *target = !is_stream && realpath(output, resolved) != NULL ? resolved : output;
    FILE *file = open_output(target);
    ChromeOutcome outcome = {0};
    if (file != NULL) {
        outcome = chrome_export(reader, trace, window, file, problem);
    }
    if (file == NULL || !close_output(file, target, outcome.ending != TRACE_CORRUPT)) {
        return problem_set(problem, STATUS_HOST, "cannot write %s: %s",
                           is_stream ? "to standard output" : output, strerror(errno));
    }
    if (outcome.ending == TRACE_CORRUPT) {
        return false;
    }
    if (outcome.ending == TRACE_TRUNCATED) {
        fprintf(stderr, "paisim: warning: %s; exported what it holds\n", problem->text);
    }
    if (outcome.last_cycle < window.from) {
        fprintf(stderr, "paisim: warning: the export is empty: %s ends at cycle %" PRId64 "\n",
                trace, outcome.last_cycle);
    }
    return true;
}

int command_export(int argc, char **argv) {
    const char *output = NULL;
    ChromeWindow window = {.from = 0, .to = INT64_MAX};
    const Option options[] = {
        {"output", 'o', "FILE", "The JSON file; - is standard output", .text = &output},
        {"from", 0, "CYCLE", "Leave out what happens before this cycle", .integer = &window.from,
         .maximum = INT64_MAX},
        {"to", 0, "CYCLE", "Leave out what happens after this cycle", .integer = &window.to,
         .maximum = INT64_MAX},
        {0},
    };
    const Syntax syntax = {
        .usage = "TRACE -o FILE [OPTIONS]",
        .description =
            "Writes a trace as Chrome Trace Event JSON: a track for each CE, a slice for\n"
            "each stretch that a process runs, and arrows from what made it runnable.\n"
            "Load it in the Performance panel of Chrome DevTools.",
        .examples = "paisim export fib-8.jsonl -o fib-8.json\n"
                    "paisim export fib-8.jsonl -o start.json --from 0 --to 500000",
        .options = options,
    };
    const Operands paths = options_parse(&syntax, argc, argv);
    if (paths.count != 1) {
        options_refuse("export", "give one trace");
    }
    if (output == NULL) {
        options_refuse("export", "name the JSON file with -o FILE, or -o - for standard output");
    }
    if (window.from > window.to) {
        options_refuse("export", "--from %" PRId64 " is after --to %" PRId64, window.from,
                       window.to);
    }
    const char *trace = paths.items[0];
    if (strcmp(output, "-") != 0 && output_file_overwrites(output, trace)) {
        options_refuse("export", "the export would overwrite %s", trace);
    }

    Problem problem;
    TraceReader *reader = trace_reader_open(trace, &problem);
    if (reader == NULL) {
        return command_fail(&problem);
    }
    const bool exported = export_to(reader, trace, output, window, &problem);
    trace_reader_close(reader);
    return exported ? STATUS_OK : command_fail(&problem);
}
