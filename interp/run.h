/* Runs a PaiLisp program on a machine: all that the layers above need of the interpreter. */
#pragma once

#include <jansson.h>

#include "interp/config/machine.h"
#include "interp/explore/schedule.h"
#include "interp/io/host_stub.h"
#include "interp/observers/profile.h"
#include "interp/runtime/counters.h"
#include "interp/runtime/figures.h"
#include "sim/sim.h"
#include "support/buffer.h"
#include "traces/record/recorder.h"

/* Makes the main process read, evaluate and print, after loading the files in `arguments`. */
typedef struct {
    /* Called in a thread of the supervisor, to append a line that the user types. It gives up, with
     * nothing appended, when a break is pending, and returns false at the end of the input. If it
     * is NULL, the input is read as it comes and Ctrl-C ends the run. */
    bool (*read_line)(void *editor, const char *prompt, const Sim *sim, Buffer *line);
    void *editor;
    /* Called on a CE, to describe the time that a form took. May be NULL. */
    void (*describe_form)(Buffer *out, const Ce *ce, const Machine *machine, Cycles cycles,
                          uint64_t processes);
} ReplOptions;

typedef struct {
    const char *name; /* The program's file as the user wrote it, or "-e". */
    const char *text; /* UTF-8, as text_file_read gives it. */
    size_t text_length;
    const char *const *arguments; /* What follows the name in (command-line). */
    size_t argument_count;
    const Machine *machine;
    Engine engine;
    uint64_t seed;
    Cycles max_cycles;      /* CYCLES_NEVER for no limit. */
    const char *trace_path; /* NULL for no trace. */
    int input_fd;           /* The program's standard streams. */
    int output_fd;
    int error_fd;
    const ReplOptions *repl;     /* NULL to run `text`. */
    const char *schedule;        /* NULL to follow the clocks. With one, the engine is `single`. */
    const Search *search;        /* NULL unless the schedule is one of a search. */
    const HostStub *host_stub;   /* NULL to use the host's files and variables. */
    bool spares_files;           /* Only the program sees what it writes and deletes. */
    const TraceWatcher *watcher; /* If not NULL, it gets the events in place of `trace_path`. */
    const ProfileOptions *profile; /* NULL for no profile. With one, the engine is `single`. */
    bool finds_races;              /* The engine is then `single`. It excludes `profile`. */
} RunRequest;

typedef struct {
    SimReport sim;   /* sim.problem says how the run ended. */
    int exit_code;   /* The status of sim.problem, or what the program gave to `exit`. */
    Buffer warnings; /* Whole lines. */
    Cycles measured_cycles;
    Counters counters;
    struct {
#define LOCK_KIND(enumerator, name) Cycles name;
#include "interp/object/lock_kinds.def"
#undef LOCK_KIND
    } lock_waits;
    Figures figures;
    Cycles measured_idle; /* Of all CEs, within `measured_cycles`. */
    bool lazy_futures;    /* The policy ran the bodies of futures in place. */
    Profile profile;
    json_t *races; /* An array, if the request was to find them and the run began. */
} RunResult;

/* The same request, for a run that prints nothing and changes none of the user's files. */
static inline RunRequest without_effects(RunRequest request) {
    request.output_fd = -1;
    request.error_fd = -1;
    request.spares_files = true;
    return request;
}

/* Forks, so the caller must have no other threads. Prints no message of its own. */
void run_program(const RunRequest *request, RunResult *result);
void run_result_free(RunResult *result);

/* The object that --stats writes. Without its "host" member, it is also the "stats" member of a
 * trace's "end" event. */
json_t *run_statistics(const RunRequest *request, const RunResult *result);

/* The members of a trace's "end" event: "status", "stats" and, after a failure, "message". */
json_t *run_summary(const RunRequest *request, const RunResult *result);
