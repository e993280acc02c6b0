#include "experiments/sweep/sweep_run.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "experiments/plan/digest.h"
#include "experiments/plan/experiment.h"
#include "interp/run.h"
#include "support/memory.h"
#include "support/text_file.h"

enum {
    MAX_CHECKED_BYTES = 64 << 20,
    SHOWN_BYTES = 100,
};

/* ---- What a run depends on ---- */

/* A changed interpreter may count cycles differently, even under the same model number. */
static json_t *describe_build(void) {
    struct stat file = {0};
    stat("/proc/self/exe", &file);
    return json_sprintf("size %lld, time %lld", (long long)file.st_size, (long long)file.st_mtime);
}

/* The first release wrote "N bytes at TIME". Its runs stay valid until the timing model or the
 * library changes, either of which gives them other keys. */
static bool is_from_first_release(const json_t *outcome) {
    const char *build = member_text(outcome, "build");
    return build != NULL && strstr(build, " bytes at ") != NULL;
}

/* Answers the questions that can be put again with no effect, as the host would. */
static bool ask(const char *source, const char *name, bool *yes, Buffer *bytes) {
    if (strcmp(source, "file") == 0) {
        Problem problem;
        *yes = text_file_read(name, bytes, &problem);
        if (!*yes) {
            buffer_clear(bytes);
            buffer_append_text(bytes, problem.text);
        }
    } else if (strcmp(source, "exists") == 0) {
        *yes = access(name, F_OK) == 0;
    } else if (strcmp(source, "variable") == 0) {
        const char *value = getenv(name);
        *yes = value != NULL;
        buffer_append_text(bytes, *yes ? value : "");
    } else {
        return false;
    }
    return true;
}

/* NULL if the name is not UTF-8. */
static json_t *describe_input(const char *source, const char *name, bool yes, const Buffer *bytes) {
    return json_pack("{ss ss so}", "source", source, "name", name, "digest",
                     yes ? digest_bytes(bytes->bytes, bytes->length) : json_null());
}

typedef struct {
    json_t *inputs; /* By their own digests, so that each is there once. */
    bool gave_up;
} Witness;

static bool answer_and_note(void *context, const char *source, const char *name, bool *yes,
                            Buffer *bytes) {
    Witness *witness = context;
    json_t *input =
        ask(source, name, yes, bytes) ? describe_input(source, name, *yes, bytes) : NULL;
    if (input == NULL) {
        witness->gave_up = true;
        return false;
    }
    json_t *digest = digest_json(input);
    json_object_set_new(witness->inputs, json_string_value(digest), input);
    json_decref(digest);
    return true;
}

static bool input_is_current(const json_t *input) {
    const char *source = member_text(input, "source");
    const char *name = member_text(input, "name");
    bool yes = false;
    Buffer bytes = {0};
    json_t *now = source != NULL && name != NULL && ask(source, name, &yes, &bytes)
                      ? describe_input(source, name, yes, &bytes)
                      : NULL;
    const bool same = json_equal(now, input);
    json_decref(now);
    buffer_free(&bytes);
    return same;
}

bool outcome_is_current(const json_t *outcome, const PlannedRun *run) {
    json_t *build = describe_build();
    bool current =
        (json_equal(build, json_object_get(outcome, "build")) || is_from_first_release(outcome)) &&
        json_object_get(outcome, "unrepeatable") == NULL &&
        (!run->is_checked || json_object_get(outcome, "output") != NULL);
    json_decref(build);
    const char *digest = NULL;
    json_t *input = NULL;
    json_object_foreach(json_object_get(outcome, "inputs"), digest, input) {
        current = current && input_is_current(input);
    }
    return current;
}

/* ---- What it prints ---- */

json_t *outcome_describe_output(const char *bytes, size_t length) {
    while (length > 0 && bytes[length - 1] == '\n') {
        length--;
    }
    size_t shown = length < SHOWN_BYTES ? length : SHOWN_BYTES;
    while (shown > 0 && shown < length && ((uint8_t)bytes[shown] & 0xC0) == 0x80) {
        shown--;
    }
    Buffer start = {0};
    buffer_format(&start, "%.*s%s", (int)shown, bytes, shown < length ? "..." : "");
    json_t *output = json_pack("{so so}", "digest", digest_bytes(bytes, length), "start",
                               json_file_string(buffer_text(&start)));
    buffer_free(&start);
    return output;
}

/* A file in memory that cannot grow, so that endless output cannot exhaust the host. */
static int open_capture(void) {
    const int fd = memfd_create("paisim-output", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (fd >= 0 && ftruncate(fd, MAX_CHECKED_BYTES) == 0) {
        fcntl(fd, F_ADD_SEALS, F_SEAL_GROW);
    }
    return fd;
}

static json_t *describe_capture(int fd) {
    const off_t end = lseek(fd, 0, SEEK_CUR);
    const size_t length = end > 0 ? (size_t)end : 0;
    char *bytes = must_allocate(length + 1, 1);
    const ssize_t count = pread(fd, bytes, length, 0);
    json_t *output = outcome_describe_output(bytes, count > 0 ? (size_t)count : 0);
    free(bytes);
    return output;
}

/* ---- The run ---- */

static json_t *failed_outcome(int status, const char *error) {
    return json_pack("{si so}", "status", status, "error", json_file_string(error));
}

json_t *outcome_lost(const char *error) {
    json_t *outcome = failed_outcome(STATUS_HOST, error);
    json_object_set_new(outcome, "lost", json_true());
    return outcome;
}

static json_t *outcome_of(const RunRequest *request, const RunResult *result) {
    if (result->sim.signal != 0) {
        return outcome_lost("the run was ended by a signal");
    }
    if (result->sim.problem.status == STATUS_HOST) {
        return outcome_lost(result->sim.problem.text);
    }
    if (result->sim.problem.status != STATUS_OK) {
        return failed_outcome((int)result->sim.problem.status, result->sim.problem.text);
    }
    /* As for a shell, only the low byte counts. */
    const uint8_t exit_code = (uint8_t)result->exit_code;
    if (exit_code != 0) {
        return failed_outcome(exit_code, "the program called exit with a failing status; "
                                         "`paisim run` shows its output");
    }
    json_t *stats = run_statistics(request, result);
    json_object_del(stats, "host");
    return json_pack("{si so so}", "status", 0, "stats", stats, "warnings",
                     json_file_string(buffer_text(&result->warnings)));
}

static json_t *run_into(const PlannedRun *run, const StandIn *stand_in, int nowhere, int output) {
    const size_t count = json_array_size(run->arguments);
    const char **arguments = (const char **)must_allocate(count + 1, sizeof *arguments);
    for (size_t i = 0; i < count; i++) {
        arguments[i] = json_string_value(json_array_get(run->arguments, i));
    }
    const RunRequest request = {
        .name = json_string_value(run->path),
        .text = json_string_value(run->text),
        .text_length = json_string_length(run->text),
        .arguments = arguments,
        .argument_count = count,
        .machine = &run->machine,
        .engine = run->engine,
        .seed = (uint64_t)run->seed,
        .max_cycles = run->max_cycles,
        .input_fd = nowhere,
        .output_fd = output,
        .error_fd = nowhere,
        .stand_in = stand_in,
    };
    RunResult result = {0};
    run_program(&request, &result);
    json_t *outcome = outcome_of(&request, &result);
    run_result_free(&result);
    free((void *)arguments);
    return outcome;
}

static json_t *attempt(const PlannedRun *run, const StandIn *stand_in) {
    const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nowhere < 0) {
        return outcome_lost(strerror(errno));
    }
    const int output = run->is_checked ? open_capture() : nowhere;
    json_t *outcome =
        output >= 0 ? run_into(run, stand_in, nowhere, output) : outcome_lost(strerror(errno));
    if (run->is_checked && output >= 0) {
        json_object_set_new(outcome, "output", describe_capture(output));
        close(output);
    }
    close(nowhere);
    return outcome;
}

json_t *outcome_measure(const PlannedRun *run) {
    Witness witness = {.inputs = json_object()};
    json_t *outcome = attempt(run, &(StandIn){answer_and_note, &witness});
    if (witness.gave_up) {
        /* The first attempt has changed nothing, so it can start again on the real host. */
        json_decref(outcome);
        outcome = attempt(run, NULL);
        json_object_set_new(outcome, "unrepeatable", json_true());
    }
    json_object_set_new(outcome, "inputs", witness.inputs);
    json_object_set_new(outcome, "build", describe_build());
    return outcome;
}
