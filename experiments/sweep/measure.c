/* A run's key covers its program and machine, but not the files and variables that the program
 * reads, which show only as it runs. So this file stands in for the host, and logs a digest of
 * each thing that it hands over. A stored run is current if all of them still read the same.
 *
 * A program that wants more, such as to write a file, is stopped before it changes anything and
 * run again on the real host. Its outcome is then never reused. */
#include "experiments/sweep/measure.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "experiments/sweep/outcome.h"
#include "plots/data/results_file.h"
#include "support/json_file.h"
#include "support/memory.h"
#include "support/text_file.h"

enum {
    MAX_CHECKED_BYTES = 64 << 20,
};

/* ---- What a run depends on ---- */

/* Identifies this executable. A user who edits the interpreter and builds it again gets other
 * results under the same model number, and must not be shown the old ones. */
static json_t *describe_build(void) {
    struct stat file = {0};
    stat("/proc/self/exe", &file);
    return json_sprintf("size %lld, time %lld", (long long)file.st_size, (long long)file.st_mtime);
}

/* Reads a text file or a variable, or tests for a file, as the host would. These can be done again
 * later with no effect. Returns false for any other request. */
static bool read_input(const char *source, const char *name, bool *ok, Buffer *bytes) {
    if (strcmp(source, "file") == 0) {
        Problem problem;
        *ok = text_file_read(name, bytes, &problem);
        if (!*ok) {
            buffer_clear(bytes);
            buffer_append_text(bytes, problem.text);
        }
    } else if (strcmp(source, "exists") == 0) {
        *ok = access(name, F_OK) == 0;
    } else if (strcmp(source, "variable") == 0) {
        const char *value = getenv(name);
        *ok = value != NULL;
        buffer_append_text(bytes, *ok ? value : "");
    } else {
        return false;
    }
    return true;
}

/* NULL if the name is not UTF-8. */
static json_t *describe_input(const char *source, const char *name, bool ok, const Buffer *bytes) {
    const Digest digest = digest_bytes(bytes->bytes, bytes->length);
    return json_pack("{ss ss ss?}", "source", source, "name", name, "digest",
                     ok ? digest.text : NULL);
}

typedef struct {
    json_t *inputs; /* By their own digests, so that each is there once. */
    bool gave_up;   /* The program asked for something that read_input cannot do. */
} InputLog;

static bool read_and_log(void *context, const char *source, const char *name, bool *ok,
                         Buffer *bytes) {
    InputLog *log = context;
    json_t *input =
        read_input(source, name, ok, bytes) ? describe_input(source, name, *ok, bytes) : NULL;
    if (input == NULL) {
        log->gave_up = true;
        return false;
    }
    json_object_set_new(log->inputs, digest_json(json_incref(input)).text, input);
    return true;
}

static bool input_is_current(const json_t *input) {
    const char *source = json_text_at(input, "source");
    const char *name = json_text_at(input, "name");
    bool ok = false;
    Buffer bytes = {0};
    json_t *now = source != NULL && name != NULL && read_input(source, name, &ok, &bytes)
                      ? describe_input(source, name, ok, &bytes)
                      : NULL;
    const bool same = json_equal(now, input);
    json_decref(now);
    buffer_free(&bytes);
    return same;
}

bool measure_is_current(const json_t *outcome, const PlannedRun *run) {
    json_t *build = describe_build();
    bool current = json_equal(build, json_object_get(outcome, "build")) &&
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

json_t *measure_lost(const char *error) {
    json_t *outcome = failed_outcome(STATUS_HOST, error);
    json_object_set_new(outcome, "lost", json_true());
    return outcome;
}

static json_t *outcome_of(const RunRequest *request, const RunResult *result) {
    if (result->sim.signal != 0) {
        return measure_lost("the run was ended by a signal");
    }
    if (result->sim.problem.status == STATUS_HOST) {
        return measure_lost(result->sim.problem.text);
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

RunRequest measure_request(const PlannedRun *run) {
    return (RunRequest){
        .name = run->program->path,
        .text = buffer_text(&run->program->text),
        .text_length = run->program->text.length,
        .arguments = run->arguments.items,
        .argument_count = run->arguments.count,
        .machine = run->machine,
        .engine = run->engine,
        .seed = (uint64_t)run->seed,
        .max_cycles = run->max_cycles,
    };
}

static json_t *run_into(const PlannedRun *run, const HostStub *host_stub, int nowhere, int output) {
    RunRequest request = measure_request(run);
    request.input_fd = nowhere;
    request.output_fd = output;
    request.error_fd = nowhere;
    request.host_stub = host_stub;
    RunResult result = {0};
    run_program(&request, &result);
    json_t *outcome = outcome_of(&request, &result);
    run_result_free(&result);
    return outcome;
}

static json_t *attempt(const PlannedRun *run, const HostStub *host_stub) {
    const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nowhere < 0) {
        return measure_lost(strerror(errno));
    }
    const int output = run->is_checked ? open_capture() : nowhere;
    json_t *outcome =
        output >= 0 ? run_into(run, host_stub, nowhere, output) : measure_lost(strerror(errno));
    if (run->is_checked && output >= 0) {
        json_object_set_new(outcome, "output", describe_capture(output));
        close(output);
    }
    close(nowhere);
    return outcome;
}

json_t *measure_run(const PlannedRun *run) {
    InputLog log = {.inputs = json_object()};
    json_t *outcome = attempt(run, &(HostStub){read_and_log, &log});
    if (log.gave_up) {
        /* The first attempt has changed nothing, so it can start again on the real host. */
        json_decref(outcome);
        outcome = attempt(run, NULL);
        json_object_set_new(outcome, "unrepeatable", json_true());
    }
    json_object_set_new(outcome, "inputs", log.inputs);
    json_object_set_new(outcome, "build", describe_build());
    return outcome;
}
