/* paisim profile: gives the cycles of each line of a program. */
#include <stdio.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/profile_report.h"
#include "cli/terminal/progress.h"
#include "experiments/diagnose/line_table.h"
#include "experiments/diagnose/what_if.h"
#include "support/json_file.h"
#include "support/output_file.h"

typedef struct {
    Program program;
    bool as_json;
    bool what_if;
    const char *folded_path;
    bool folds_to_output; /* The stacks then replace the report. */
} ProfileCommand;

static void parse(int argc, char **argv, ProfileCommand *command) {
    *command = (ProfileCommand){.program.options = run_options_default(ENGINE_SINGLE)};
    const Option options[] = {
        {"eval", 'e', "EXPR", "Profile this text instead of a file; may be repeated",
         .list = &command->program.expressions},
        {"json", 0, NULL, "Print every figure as JSON", .flag = &command->as_json},
        {"what-if", 0, NULL, "Also rerun with each leading line made twice as fast",
         .flag = &command->what_if},
        {"folded", 0, "FILE", "Write folded stacks, for flame graph tools",
         .text = &command->folded_path},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... FILE [-- ARGUMENT...]",
        .description =
            "Runs a program, and shows its source with the exact cycles of each line: work,\n"
            "overhead, memory, spinning, collection, and its share of the span. The program's own\n"
            "output is dropped, and it changes no file.",
        .examples = "paisim profile fib.scm --ces 8\n"
                    "paisim profile fib.scm --what-if --folded fib.folded",
        .options = options,
        .run = &command->program.options,
    };
    program_take_operands(&command->program, argv[0], options_parse(&syntax, argc, argv));
    command->folds_to_output = output_path(command->folded_path) != command->folded_path;
    command->folded_path = output_path(command->folded_path);
}

static json_t *describe(const RunResult *run, json_t *analysis) {
    static const char *const shared_keys[] = {"program", "machine", "ces", "cycles", "span_cycles"};
    json_t *profile = json_object();
    for (size_t i = 0; i < sizeof shared_keys / sizeof shared_keys[0]; i++) {
        json_object_set(profile, shared_keys[i], json_object_get(analysis, shared_keys[i]));
    }
    json_object_update_new(
        profile, json_pack("{sI sb so so}", "measured_cycles", (json_int_t)run->measured_cycles,
                           "lazy", run->lazy_futures, "lines", profile_lines(&run->profile),
                           "procedures", profile_procedures(&run->profile)));
    return profile;
}

static bool write_folded(const char *path, const Profile *profile, Problem *problem) {
    Buffer text = {0};
    profile_fold(profile, &text);
    const bool ok = output_file_write(path, buffer_text(&text), text.length, problem);
    buffer_free(&text);
    return ok;
}

static void print(const ProfileCommand *command, Subject *subject, const RunResult *run,
                  json_t *analysis) {
    json_t *profile = describe(run, analysis);
    if (command->what_if && run->sim.problem.status == STATUS_OK) {
        add_what_if(subject, run, json_object_get(profile, "lines"),
                    progress_unless(command->program.options.quiet));
    }
    Buffer text = {0};
    if (command->as_json) {
        json_file_format(profile, &text);
    } else {
        profile_report(&text, profile, subject);
    }
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    json_decref(profile);
}

/* A run that fails or reaches a limit is profiled as far as it went. */
static int execute(const ProfileCommand *command) {
    const Program *program = &command->program;
    Subject subject = subject_of_program(program_request(program));
    RunResult run;
    json_t *analysis =
        subject_observe(&subject, &program->machine, program->options.max_cycles, &run);
    int code = command_report_run(&run);
    Problem problem;
    if (analysis != NULL && command->folded_path != NULL &&
        !write_folded(command->folded_path, &run.profile, &problem)) {
        code = command_fail(&problem);
    }
    if (analysis != NULL && !command->folds_to_output) {
        print(command, &subject, &run, analysis);
    }
    json_decref(analysis);
    run_result_free(&run);
    subject_free(&subject);
    return code;
}

int command_profile(int argc, char **argv) {
    ProfileCommand command;
    parse(argc, argv, &command);
    Program *program = &command.program;
    if (program_is_trace(program)) {
        options_refuse(argv[0], "give a program, not a trace");
    }
    Problem problem;
    const bool ready = program_load_for_reruns(program, &problem) &&
                       program_check_output(program, "--folded", command.folded_path, &problem);
    const int code = ready ? execute(&command) : command_fail(&problem);
    program_free(program);
    return code;
}
