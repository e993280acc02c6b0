#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "plots/chart.h"
#include "plots/folder.h"
#include "plots/from_traces.h"
#include "support/output_file.h"
#include "traces/reader.h"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* A trace may be called .json too. Other files are not opened twice, since they may be pipes. */
static bool is_results_file(const char *path) {
    const char *dot = strrchr(path, '.');
    if (dot == NULL || strcasecmp(dot, ".json") != 0) {
        return false;
    }
    Problem ignored;
    TraceReader *reader = trace_reader_open(path, &ignored);
    if (reader != NULL) {
        trace_reader_close(reader);
    }
    return reader == NULL;
}

static bool read_input(const Operands *paths, Results *results, Problem *problem) {
    const char *first = paths->items[0];
    if (paths->count == 1 && is_folder(first)) {
        char *path = folder_path(first, FOLDER_JSON);
        const bool read = results_read(path, results, problem);
        free(path);
        return read;
    }
    if (paths->count == 1 && is_results_file(first)) {
        return results_read(first, results, problem);
    }
    return results_from_traces(paths->items, paths->count, results, problem);
}

static void check_operands(const Operands *paths, const char *output) {
    if (paths->count == 0) {
        options_refuse("plot", "give traces, or the folder of a sweep");
    }
    if (output == NULL) {
        options_refuse("plot", "name the chart with -o FILE, ending in .svg, .png or .pdf");
    }
    for (size_t i = 0; i < paths->count; i++) {
        if (paths->count > 1 && is_folder(paths->items[i])) {
            options_refuse("plot", "%s is a folder: give traces, or one sweep's folder alone",
                           paths->items[i]);
        }
        if (output_file_overwrites(output, paths->items[i])) {
            options_refuse("plot", "the chart would overwrite %s", paths->items[i]);
        }
    }
}

static void mention_omissions(const Results *results) {
    size_t omitted = 0;
    for (size_t i = 0; i < results->count; i++) {
        omitted += results->points[i].speedup <= 0;
    }
    if (omitted > 0) {
        fprintf(stderr, "paisim: left off for want of a speedup: %zu of %zu points\n", omitted,
                results->count);
    }
}

int command_plot(int argc, char **argv) {
    const char *output = NULL;
    const char *kind = "speedup";
    Chart chart = {0};
    const Option options[] = {
        {"output", 'o', "FILE", "The chart; its ending picks SVG, PNG or PDF", .text = &output},
        {"kind", 0, "KIND", "What to draw (default: speedup)", .text = &kind},
        {"title", 0, "TEXT", "The chart's title; '' leaves only the machine's name",
         .text = &chart.title},
        {0},
    };
    const Syntax syntax = {
        .usage = "TRACE... -o FILE [OPTIONS]\nDIR -o FILE [OPTIONS]",
        .description =
            "Draws speedup against CEs, from traces or from the folder of a sweep.\n"
            "Traces of the same program, arguments and machine make one curve, which needs\n"
            "a trace on 1 CE.",
        .examples = "paisim plot fib-1.jsonl fib-4.jsonl fib-8.jsonl -o fib.svg\n"
                    "paisim plot results -o speedup.pdf --title 'Fine-grained futures'",
        .options = options,
    };
    const Operands paths = options_parse(&syntax, argc, argv);
    check_operands(&paths, output);

    Problem problem;
    Results results = {0};
    Buffer picture = {0};
    chart.kind = chart_kind_named(kind, &problem);
    const bool drawn =
        chart.kind != NULL && chart_format_of_path(output, &chart.format, &problem) &&
        output_file_check(output, &problem) && read_input(&paths, &results, &problem) &&
        chart_draw(&picture, &chart, &results, &problem) &&
        output_file_write(output, picture.bytes, picture.length, &problem);
    if (drawn) {
        mention_omissions(&results);
    }
    buffer_free(&picture);
    results_free(&results);
    return drawn ? STATUS_OK : command_fail(&problem);
}
