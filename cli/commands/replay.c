/* paisim replay: checks a trace by running its program again, steps through it, or compares it
 * with a run on another machine. */
#include <inttypes.h>
#include <string.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/replay_step.h"
#include "experiments/replay/compare.h"
#include "experiments/replay/replay.h"
#include "interp/config/machine_file.h"
#include "sim/host/signals.h"
#include "support/json_file.h"
#include "support/output_file.h"
#include "traces/model/describe.h"

enum {
    RECORDED_SEED = -1
};

typedef struct {
    RunOptions run;
    const char *path;
    Cycles until;
    bool step;
    bool play;
    const char *trace_path;
    const char *stats_path;
} ReplayCommand;

/* Whether the options change the run, so that it is compared rather than checked. */
static bool compares(const RunOptions *run) {
    return run->machine_given || run->ces != 0 || run->settings.count > 0 ||
           run->seed != RECORDED_SEED || run->max_cycles != CYCLES_NEVER ||
           run->engine == ENGINE_NATIVE;
}

static void parse(int argc, char **argv, ReplayCommand *command) {
    *command = (ReplayCommand){.run = run_options_default(ENGINE_SINGLE), .until = CYCLES_NEVER};
    command->run.seed = RECORDED_SEED;
    const char *machine = NULL;
    const Option options[] = {
        {"until", 0, "CYCLE", "Stop there, and show the CEs, queues and processes",
         .integer = &command->until, .maximum = INT64_MAX - 1},
        {"step", 0, NULL, "Walk forward and back through the events", .flag = &command->step},
        {"play", 0, NULL, "Take the events on trust, and run nothing", .flag = &command->play},
        {"trace", 0, "FILE", "Record the rerun on another machine", .text = &command->trace_path},
        {"stats", 0, "FILE", "Write that rerun's statistics", .text = &command->stats_path},
        {"machine", 'm', "NAME|FILE", "The machine (default: as recorded)", .text = &machine},
        {"seed", 0, "N", "The seed of all random choices (default: as recorded)",
         .integer = &command->run.seed, .maximum = INT64_MAX},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... TRACE",
        .description =
            "Runs a recorded program again from its trace alone, prints its output and checks\n"
            "every event. The exit code is 1 at the first difference, and otherwise 0 however the\n"
            "program ended. None of the program's files is read or written.\n\n"
            "--machine, --ces, --set, --seed, --max-cycles or --engine native changes the run;\n"
            "then a table compares it with the recorded one.",
        .examples = "paisim replay fib-8.jsonl\n"
                    "paisim replay fib-8.jsonl --until 20000\n"
                    "paisim replay fib-8.jsonl --step\n"
                    "paisim replay fib-8.jsonl --ces 4 --set scheduler.policy=lazy",
        .options = options,
        .run = &command->run,
    };
    const Operands operands = options_parse(&syntax, argc, argv);
    if (operands.count != 1) {
        options_refuse(argv[0], "name one trace; 'paisim run FILE --trace TRACE' records one");
    }
    command->path = operands.items[0];
    command->run.machine = machine;
    command->run.machine_given = machine != NULL;
    command->trace_path = output_path(command->trace_path);
    command->stats_path = output_path(command->stats_path);
    if (compares(&command->run) &&
        (command->step || command->play || command->until != CYCLES_NEVER)) {
        options_refuse(argv[0], "--until, --step and --play follow the run as it was recorded; "
                                "keep the changed run with --trace, and replay that");
    }
    if (!compares(&command->run) && (command->trace_path != NULL || command->stats_path != NULL)) {
        options_refuse(argv[0], "--trace and --stats keep a changed run; "
                                "add --machine, --ces or --set");
    }
}

static bool recorded_machine(const Recording *recording, Machine *machine, Problem *problem) {
    return machine_from_json(recording->header->machine, recording->path, machine, problem) &&
           machine_check(machine, problem);
}

/* ---- As recorded ---- */

/* Whether a rerun can give the same events. If not, prints why. */
static bool can_check(const ReplayCommand *command, const Recording *recording) {
    const TraceHeader *header = recording->header;
    const char *const consequence = "so it is played back from its events, not run again";
    if (header->wall_clock) {
        fprintf(stderr, "note: %s was timed by the host's clock (--engine native), %s\n",
                command->path, consequence);
    } else if (header->model != MODEL_VERSION) {
        fprintf(stderr,
                "note: %s is from model %" PRId64 " and this is model %d, %s. Its cycle counts "
                "cannot be reproduced; add --ces %" PRId64 " to run its program under this model "
                "and compare the two\n",
                command->path, header->model, MODEL_VERSION, consequence, header->ces);
    }
    return !header->wall_clock && header->model == MODEL_VERSION;
}

static void print_state(const Replay *replay, const Recording *recording) {
    Buffer text = {0};
    describe_model(replay->model, &text);
    const bool beyond = replay->until > recording->last_time;
    printf("%sAt cycle %" PRId64 "%s, after event %" PRId64 " of %" PRId64 "\n%s",
           replay->line_is_open ? "\n" : "", beyond ? recording->last_time : replay->until,
           beyond ? ", where the trace stops" : "", replay->events, recording->events,
           buffer_text(&text));
    buffer_free(&text);
}

static void print_verdict(const Replay *replay, const Recording *recording, bool checked) {
    fprintf(stderr, "\n%s: %" PRId64 " event%s %s.\n", recording->path, replay->events,
            replay->events == 1 ? "" : "s", checked ? "replayed exactly" : "played back unchecked");
    if (recording->end != NULL && replay->events == recording->events) {
        const char *message = json_string_value(json_object_get(recording->end, "message"));
        fprintf(stderr, "The run ended at cycle %" PRId64 " with exit code %" PRId64 "%s%s\n",
                recording->last_time, trace_count(recording->end, "status"),
                message != NULL ? ": " : ".", message != NULL ? message : "");
    }
}

static int follow(const ReplayCommand *command, Recording *recording) {
    Replay replay = {.until = command->until};
    if (command->until != CYCLES_NEVER) {
        replay.model = trace_model_create(recording->header->ces);
    }
    const bool checked = !command->play && can_check(command, recording);
    Machine machine;
    Problem problem;
    const bool faithful =
        (!checked || recorded_machine(recording, &machine, &problem)) &&
        replay_follow(&replay, recording, checked ? &machine : NULL, command->run.engine, &problem);
    if (replay.model != NULL) {
        if (faithful) {
            print_state(&replay, recording);
        }
        trace_model_free(replay.model);
    }
    fflush(stdout);
    if (replay.signal != 0) {
        die_by_signal(replay.signal);
    }
    if (!faithful) {
        fputs(replay.line_is_open ? "\n" : "", stderr);
        return command_fail(&problem);
    }
    if (!command->run.quiet) {
        print_verdict(&replay, recording, checked);
    }
    return STATUS_OK;
}

/* ---- On another machine ---- */

/* Refuses an output that would overwrite a path in `taken`, and then adds it there. Each path
 * is followed by a NUL. */
static bool claim_output(const char *option, const char *path, Buffer *taken, Problem *problem) {
    if (path == NULL) {
        return true;
    }
    for (size_t at = 0; at < taken->length; at += strlen(taken->bytes + at) + 1) {
        if (output_file_overwrites(path, taken->bytes + at)) {
            return problem_set(problem, STATUS_USAGE,
                               "%s %s would overwrite %s, which this replay uses", option, path,
                               taken->bytes + at);
        }
    }
    buffer_append(taken, path, strlen(path) + 1);
    return output_file_check(path, problem);
}

static bool prepare_rerun(const ReplayCommand *command, const Recording *recording,
                          Machine *machine, Problem *problem) {
    const RunOptions *run = &command->run;
    Buffer taken = {0};
    buffer_append(&taken, command->path, strlen(command->path) + 1);
    const bool loaded = run->machine_given
                            ? machine_load_noting(run->machine, machine, &taken, problem)
                            : recorded_machine(recording, machine, problem);
    const bool ready = loaded && run_options_apply(run, machine, problem) &&
                       claim_output("--trace", command->trace_path, &taken, problem) &&
                       claim_output("--stats", command->stats_path, &taken, problem);
    buffer_free(&taken);
    return ready;
}

static int keep_statistics(const char *path, const RunRequest *request, const RunResult *result) {
    json_t *statistics = run_statistics(request, result);
    Buffer text = {0};
    Problem problem;
    json_file_format(statistics, &text);
    const bool written = output_file_write(path, text.bytes, text.length, &problem);
    buffer_free(&text);
    json_decref(statistics);
    return written ? STATUS_OK : command_fail(&problem);
}

static int compare(const ReplayCommand *command, Recording *recording) {
    const RunOptions *run = &command->run;
    Machine machine;
    Problem problem;
    if (!prepare_rerun(command, recording, &machine, &problem)) {
        return command_fail(&problem);
    }
    RunRequest request = recording_request(recording, &machine, run->engine);
    request.trace_path = command->trace_path;
    request.schedule = NULL; /* It fits only the run that it was found for. */
    request.seed = run->seed != RECORDED_SEED ? (uint64_t)run->seed : request.seed;
    request.max_cycles = run->max_cycles != CYCLES_NEVER ? run->max_cycles : request.max_cycles;
    RunResult result;
    Buffer table = {0};
    const bool compared = replay_compare(recording, &request, &result, &table);
    if (result.sim.signal != 0) {
        die_by_signal(result.sim.signal);
    }
    int code = compared ? STATUS_OK : command_fail(&result.sim.problem);
    if (compared && command->stats_path != NULL) {
        code = keep_statistics(command->stats_path, &request, &result);
    }
    if (!run->quiet) {
        fputs(buffer_text(&table), stdout);
    }
    buffer_free(&table);
    run_result_free(&result);
    return code;
}

static int execute(const ReplayCommand *command, Recording *recording) {
    if (recording->end == NULL) {
        fprintf(stderr, "warning: %s\n", recording->truncation.text);
    }
    if (command->step) {
        const bool jumps = command->until != CYCLES_NEVER;
        return replay_step(recording,
                           jumps ? trace_index_count_until(recording->index, command->until) : 0);
    }
    return compares(&command->run) ? compare(command, recording) : follow(command, recording);
}

int command_replay(int argc, char **argv) {
    ReplayCommand command;
    parse(argc, argv, &command);
    Recording recording;
    Problem problem;
    const bool opened = recording_open(&recording, command.path, command.step, &problem);
    const int code = opened ? execute(&command, &recording) : command_fail(&problem);
    recording_close(&recording);
    return code;
}
