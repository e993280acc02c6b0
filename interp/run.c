/* Sets up a run: the simulator, the World and a Worker for each CE, all in the arena, and then
 * the observers. After the run it gathers the results from the arena. */
#include "interp/run.h"

#include "interp/collector/collection.h"
#include "interp/explore/follower.h"
#include "interp/io/streams.h"
#include "interp/object/heap.h"
#include "interp/object/symbols.h"
#include "interp/observers/profiler.h"
#include "interp/observers/trace.h"
#include "interp/parallel/local_steps.h"
#include "interp/primitives/tables.h"
#include "interp/quantum_warning.h"
#include "interp/races/detector.h"
#include "interp/repl/repl.h"
#include "interp/scheduler/scheduler.h"
#include "interp/trace_header.h"
#include "interp/worker/transformer.h"
#include "interp/worker/worker.h"

/* The size of the pool for stacks, processes, code and symbols. A stack that has doubled to its
 * limit leaves as much again behind in freed blocks. */
static size_t pool_bytes(const Machine *machine) {
    const size_t runtime_bytes = (size_t)256 << 20;
    return (size_t)machine->heap_max_bytes + 2 * (size_t)machine->heap_stack_bytes + runtime_bytes;
}

static bool create_world(World *world, Arena *arena, const RunRequest *request, Problem *problem) {
    *world = (World){
        .machine = request->machine,
        .arena = arena,
        .invocation = {request->name, request->text, request->text_length, request->arguments,
                       request->argument_count, request->seed, request->input_fd,
                       request->output_fd, request->error_fd},
        .call_transformer = call_transformer,
        .primitives = primitive_tables,
    };
    for (size_t i = 0; i < ROOT_COUNT; i++) {
        world->roots[i] = FALSE_VALUE;
    }
    world->heap = heap_create(arena, request->machine, problem);
    world->symbols = world->heap != NULL ? symbol_table_create(arena, problem) : NULL;
    world->streams = world->symbols != NULL ? streams_create(world, problem) : NULL;
    if (world->streams == NULL) {
        return false;
    }
    if (request->host_stub != NULL) {
        world->streams->host_stub = *request->host_stub;
    }
    world->streams->spares_files = request->spares_files;
    return true;
}

static bool create_free_list_lock(World *world, const Sim *sim, Problem *problem) {
    const Machine *machine = world->machine;
    if (machine->cost_free_list == 0 || machine->hardware.processors == 1 ||
        machine->hardware.removes_memory_queues || !ce_counts_cycles(sim_ce(sim, 0))) {
        return true;
    }
    world->free_list_lock = arena_allocate_zeroed(world->arena, busy_lock_bytes(), problem);
    return world->free_list_lock != NULL;
}

static Runtime *create_runtime(const Sim *sim, const RunRequest *request, Problem *problem) {
    Arena *arena = sim_arena(sim);
    Runtime *runtime = arena_allocate_zeroed(arena, sizeof *runtime, problem);
    if (runtime == NULL || !create_world(&runtime->world, arena, request, problem) ||
        !create_free_list_lock(&runtime->world, sim, problem)) {
        return NULL;
    }
    adopt_policy(runtime);
    for (uint32_t id = 0; id < request->machine->hardware.processors; id++) {
        Worker *worker = arena_allocate_zeroed(arena, sizeof *worker, problem);
        if (worker == NULL) {
            return NULL;
        }
        vm_create(&worker->vm, &runtime->world, sim_ce(sim, id));
        add_worker(runtime, worker);
    }
    runtime->collection = arena_allocate_zeroed(arena, sizeof(Collection), problem);
    return runtime->collection != NULL ? runtime : NULL;
}

static bool open_repl(Runtime *runtime, const Sim *sim, const ReplOptions *options,
                      Problem *problem) {
    Repl *repl = arena_allocate_zeroed(sim_arena(sim), sizeof *repl, problem);
    if (repl == NULL) {
        return false;
    }
    repl->sim = sim;
    repl->read_line = options->read_line;
    repl->editor = options->editor;
    repl->describe_form = options->describe_form;
    repl_attach(runtime, repl);
    return true;
}

static Cycles measured_cycles(const Measurement *measurement, Cycles cycles) {
    if (!measurement->used) {
        return cycles;
    }
    const bool open = measurement->depth > 0 && cycles > measurement->since;
    return measurement->total + (open ? cycles - measurement->since : 0);
}

static Cycles measured_idle(const Measurement *measurement, const SimReport *report) {
    const Cycles idle = total_spent(report, ACTIVITY_IDLE);
    return measurement->idle + (measurement->depth > 0 || !measurement->used ? idle : 0);
}

static void gather_results(const Runtime *runtime, RunResult *result) {
    result->measured_cycles = measured_cycles(&runtime->measurement, result->sim.cycles);
    result->measured_idle = measured_idle(&runtime->measurement, &result->sim);
    result->lazy_futures = runtime->world.lazy_futures;
    result->counters = runtime->counters;
    const Census census = total_census(runtime);
    result->counters.processes_created = (uint64_t)census.created;
    result->counters.processes_peak = (uint64_t)census.processes_peak;
    result->counters.processes_dropped = (uint64_t)census.live;
    result->counters.tasks_peak = (uint64_t)census.tasks_peak;
    result->counters.collections = runtime->world.heap->collections;
    for (int64_t id = 0; id < runtime->world.machine->hardware.processors; id++) {
        result->counters.futures += runtime->workers[id]->vm.futures;
    }
#define LOCK_KIND(enumerator, name) result->lock_waits.name = runtime->world.lock_waits[enumerator];
#include "interp/object/lock_kinds.def"
#undef LOCK_KIND
    result->figures = runtime->figures;
    result->exit_code = runtime->exit_code;
    buffer_append_text(&result->warnings, runtime->warnings);
}

static void settle_exit_code(RunResult *result) {
    if (result->sim.problem.status != STATUS_OK) {
        result->exit_code = (int)result->sim.problem.status;
    }
}

static Recorder *open_trace(World *world, const RunRequest *request, Problem *problem) {
    TraceObserver *tracer = arena_allocate_zeroed(world->arena, sizeof *tracer, problem);
    if (tracer == NULL) {
        return NULL;
    }
    json_t *header = trace_header(request);
    Recorder *recorder = request->watcher != NULL
                             ? recorder_open_watched(request->watcher, problem)
                             : recorder_open(request->trace_path, header, problem);
    json_decref(header);
    trace_observer_attach(tracer, world, recorder);
    return recorder;
}

/* If the host cut the run short, the trace gets no "end" event, since a replay would not end
 * there. */
static void close_trace(Recorder *recorder, const RunRequest *request, RunResult *result) {
    const bool whole = result->sim.problem.status != STATUS_HOST;
    json_t *summary = whole ? run_summary(request, result) : NULL;
    Problem problem;
    if (!recorder_close(recorder, result->sim.cycles, summary, &problem)) {
        result->sim.problem = problem;
    }
    json_decref(summary);
}

static void run_with(Sim *sim, Runtime *runtime, const RunRequest *request, RunResult *result) {
    Problem *problem = &result->sim.problem;
    if (request->repl != NULL && !open_repl(runtime, sim, request->repl, problem)) {
        return;
    }
    Profiler *profiler =
        request->profile != NULL ? profiler_attach(runtime, request->profile, problem) : NULL;
    if (request->profile != NULL && profiler == NULL) {
        return;
    }
    Detector *detector = request->finds_races ? detector_attach(runtime, problem) : NULL;
    if (request->finds_races && detector == NULL) {
        return;
    }
    const bool traced = request->trace_path != NULL || request->watcher != NULL;
    Recorder *recorder = traced ? open_trace(&runtime->world, request, problem) : NULL;
    if (traced && recorder == NULL) {
        return;
    }
    allow_local_operations(runtime);
    const BackgroundJob writing = trace_writing_job(recorder);
    sim_run(sim, worker_main, runtime, traced ? &writing : NULL, &result->sim);
    Problem unwritten;
    if (!streams_finish(&runtime->world, &unwritten) && problem->status == STATUS_OK) {
        *problem = unwritten;
    }
    gather_results(runtime, result);
    if (profiler != NULL && problem->status != STATUS_HOST) {
        profiler_finish(profiler, &result->sim, &result->profile);
    }
    if (detector != NULL) {
        result->races = detector_finish(detector, &result->sim);
    }
    warn_of_coarse_quantum(request, runtime->world.lazy_futures, result);
    settle_exit_code(result);
    if (request->trace_path != NULL && runtime->world.streams->environment_listed) {
        buffer_format(&result->warnings,
                      "warning: %s holds every environment variable, because the program called "
                      "get-environment-variables; check it for secrets before you share it\n",
                      request->trace_path);
    }
    if (traced) {
        close_trace(recorder, request, result);
    }
}

static void run_on(Sim *sim, const RunRequest *request, RunResult *result) {
    Problem *problem = &result->sim.problem;
    Runtime *runtime = create_runtime(sim, request, problem);
    if (runtime == NULL) {
        return;
    }
    if (request->schedule == NULL) {
        run_with(sim, runtime, request, result);
        return;
    }
    Follower *follower = follower_create(sim, runtime, request->schedule, request->search, problem);
    if (follower != NULL) {
        run_with(sim, runtime, request, result);
        follower_free(follower);
    }
}

void run_program(const RunRequest *request, RunResult *result) {
    *result = (RunResult){0};
    const SimOptions options = {
        .hardware = &request->machine->hardware,
        .step_cycles = request->machine->cost_call,
        .engine = request->schedule != NULL || request->profile != NULL || request->finds_races
                      ? ENGINE_SINGLE
                      : request->engine,
        .max_cycles = request->max_cycles,
        .region_bytes = heap_region_bytes(request->machine),
        .pool_bytes = pool_bytes(request->machine),
        .seed = request->seed,
        .takes_breaks = request->repl != NULL && request->repl->read_line != NULL,
    };
    Sim *sim = sim_create(&options, &result->sim.problem);
    if (sim != NULL) {
        run_on(sim, request, result);
        sim_destroy(sim);
    }
    settle_exit_code(result);
}

void run_result_free(RunResult *result) {
    buffer_free(&result->warnings);
    profile_free(&result->profile);
    json_decref(result->races);
    result->races = NULL;
}
