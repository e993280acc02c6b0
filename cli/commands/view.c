/* paisim view: writes a trace, or a run of a program, as a page to explore in a browser. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/progress.h"
#include "experiments/diagnose/recorded.h"
#include "plots/viewer/page.h"
#include "plots/viewer/scene.h"
#include "support/output_file.h"
#include "traces/read/members.h"
#include "traces/read/temporary_file.h"

typedef struct {
    Program program;
    const char *output;
    CycleRange range;
    bool no_rerun;
} ViewCommand;

static void parse(int argc, char **argv, ViewCommand *command) {
    *command =
        (ViewCommand){.program.options = run_options_default(ENGINE_SINGLE), .range.to = INT64_MAX};
    const Option options[] = {
        {"output", 'o', "FILE", "The HTML file; - is standard output", .text = &command->output},
        {"from", 0, "CYCLE", "Leave out what happens before this cycle",
         .integer = &command->range.from, .maximum = INT64_MAX},
        {"to", 0, "CYCLE", "Leave out what happens after this cycle", .integer = &command->range.to,
         .maximum = INT64_MAX},
        {"no-rerun", 0, NULL, "Do not rerun the program for its diagnosis and profile",
         .flag = &command->no_rerun},
        {"eval", 'e', "EXPR", "View a run of this text instead of a file; may be repeated",
         .list = &command->program.expressions},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... TRACE -o FILE\n"
                 "[OPTION]... PROGRAM -o FILE [-- ARGUMENT...]",
        .description =
            "Writes one HTML file that needs no network: a timeline to zoom and pan, who made and\n"
            "woke each process, the critical path, and the source with its profile. A program is\n"
            "run first, which prints nothing and changes no file.",
        .examples = "paisim view fib.scm --ces 8 -o fib.html\n"
                    "paisim view fib-8.jsonl -o start.html --from 0 --to 500000",
        .options = options,
        .run = &command->program.options,
    };
    program_take_trace_or_program(&command->program, argv[0], options_parse(&syntax, argc, argv));
    if (command->output == NULL) {
        options_refuse(argv[0], "name the page with -o FILE.html");
    }
    if (command->range.from > command->range.to) {
        options_refuse(argv[0], "--from %" PRId64 " is after --to %" PRId64, command->range.from,
                       command->range.to);
    }
    command->output = output_path(command->output);
}

static void add_diagnosis(const ViewCommand *command, const char *trace, json_t *scene) {
    json_t *analysis = json_object_get(scene, "analysis");
    if (command->no_rerun) {
        note_no_rerun(analysis, "of --no-rerun");
        return;
    }
    RecordedSources sources;
    diagnose_trace(trace, analysis, progress_unless(command->program.options.quiet), &sources);
    json_object_update_missing_new(json_object_get(scene, "files"), sources.files);
    if (sources.lines != NULL) {
        json_object_set_new(scene, "profile", sources.lines);
    }
}

static void warn_of_gaps(const json_t *scene) {
    const char *truncation = member_text(scene, "truncation", NULL);
    if (truncation != NULL) {
        fprintf(stderr, "paisim: warning: %s; the page has what it holds\n", truncation);
    }
    if (json_is_object(json_object_get(scene, "summary"))) {
        fputs("paisim: warning: there are too many events to show singly, so the page is a "
              "summary; choose a part with --from and --to\n",
              stderr);
    }
}

static int view_trace(const ViewCommand *command, const char *trace) {
    Problem problem;
    json_t *scene = scene_read(trace, command->range, &problem);
    if (scene == NULL) {
        return command_fail(&problem);
    }
    warn_of_gaps(scene);
    add_diagnosis(command, trace, scene);
    Buffer page = {0};
    viewer_page(&page, scene);
    json_decref(scene);
    const bool written = output_file_write(command->output, page.bytes, page.length, &problem);
    buffer_free(&page);
    return written ? STATUS_OK : command_fail(&problem);
}

/* A run that fails is worth seeing too. Its trace has no name, so that it cannot be left behind. */
static int view_program(const ViewCommand *command) {
    FILE *file = temporary_open();
    Buffer trace = {0};
    buffer_format(&trace, "/proc/self/fd/%d", fileno(file));
    RunRequest request = without_effects(program_request(&command->program));
    request.trace_path = buffer_text(&trace);
    RunResult run;
    run_program(&request, &run);
    int code = command_report_run(&run);
    if (code != STATUS_HOST) {
        const int viewed = view_trace(command, buffer_text(&trace));
        code = viewed != STATUS_OK ? viewed : code;
    }
    run_result_free(&run);
    buffer_free(&trace);
    fclose(file);
    return code;
}

int command_view(int argc, char **argv) {
    ViewCommand command;
    parse(argc, argv, &command);
    Program *program = &command.program;
    const bool is_trace = program_is_trace(program);
    if (is_trace && output_file_overwrites(command.output, program->path)) {
        options_refuse(argv[0], "the page would overwrite %s", program->path);
    }
    Problem problem;
    int code = STATUS_OK;
    if (!(is_trace || program_load(program, &problem)) ||
        !program_check_output(program, "-o", command.output, &problem)) {
        code = command_fail(&problem);
    } else {
        code = is_trace ? view_trace(&command, program->path) : view_program(&command);
    }
    program_free(program);
    return code;
}
