#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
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

static bool export_to(TraceReader *reader, const char *trace, const char *output,
                      ChromeWindow window, Problem *problem) {
    OutputStream *stream = NULL;
    if (strcmp(output, "-") != 0) {
        stream = output_stream_open(output, problem);
        if (stream == NULL) {
            return false;
        }
    }
    FILE *file = stream != NULL ? output_stream_file(stream) : stdout;
    const ChromeOutcome outcome = chrome_export(reader, trace, window, file, problem);
    if (outcome.ending == TRACE_CORRUPT) {
        if (stream != NULL) {
            output_stream_abandon(stream);
        }
        return false;
    }
    if (stream != NULL ? !output_stream_finish(stream, problem)
                       : !finish_standard_output(problem)) {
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
