/* paisim export: writes a trace as Chrome Trace Event JSON. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "support/output_file.h"
#include "traces/export/chrome.h"

static bool finish_standard_output(Problem *problem) {
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           problem_set(problem, STATUS_HOST, "cannot write to standard output: %s",
                       strerror(errno));
}

/* The output file, until it is finished. */
static OutputStream *draft;

/* Runs at exit, which also covers a temporary file that fails in the middle of the export. */
static void abandon_draft(void) {
    if (draft != NULL) {
        output_stream_abandon(draft);
    }
}

static bool export_to(TraceReader *reader, const char *trace, const char *output, CycleRange range,
                      Problem *problem) {
    if (strcmp(output, "-") != 0) {
        draft = output_stream_open(output, problem);
        if (draft == NULL) {
            return false;
        }
        atexit(abandon_draft);
    }
    FILE *file = draft != NULL ? output_stream_file(draft) : stdout;
    const ChromeOutcome outcome = chrome_export(reader, trace, range, file, problem);
    if (outcome.ending == TRACE_CORRUPT) {
        return false;
    }
    const bool written =
        draft != NULL ? output_stream_finish(draft, problem) : finish_standard_output(problem);
    draft = NULL;
    if (!written) {
        return false;
    }
    if (outcome.ending == TRACE_TRUNCATED) {
        fprintf(stderr, "paisim: warning: %s; exported what it holds\n", problem->text);
    }
    if (outcome.last_cycle < range.from) {
        fprintf(stderr, "paisim: warning: the export is empty: %s ends at cycle %" PRId64 "\n",
                trace, outcome.last_cycle);
    }
    return true;
}

int command_export(int argc, char **argv) {
    const char *output = NULL;
    CycleRange range = {.from = 0, .to = INT64_MAX};
    const Option options[] = {
        {"output", 'o', "FILE", "The JSON file; - is standard output", .text = &output},
        {"from", 0, "CYCLE", "Leave out what happens before this cycle", .integer = &range.from,
         .maximum = INT64_MAX},
        {"to", 0, "CYCLE", "Leave out what happens after this cycle", .integer = &range.to,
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
    if (range.from > range.to) {
        options_refuse("export", "--from %" PRId64 " is after --to %" PRId64, range.from, range.to);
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
    const bool exported = export_to(reader, trace, output, range, &problem);
    trace_reader_close(reader);
    return exported ? STATUS_OK : command_fail(&problem);
}
