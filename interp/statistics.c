/* The statistics of a run as JSON. Only the "host" member may depend on the host or the engine. */
#include <math.h>

#include "interp/config/machine_file.h"
#include "interp/run.h"
#include "support/json_file.h"

static const char *status_name(const SimReport *report) {
    static const char *const names[] = {
        [STATUS_OK] = "ok",       [STATUS_PROGRAM] = "error",     [STATUS_USAGE] = "usage",
        [STATUS_LIMIT] = "limit", [STATUS_DEADLOCK] = "deadlock", [STATUS_HOST] = "host",
    };
    return report->signal != 0 ? "interrupted" : names[report->problem.status];
}

static void set_count(json_t *object, const char *key, uint64_t count) {
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static void set_cycles(json_t *object, const char *key, Cycles cycles) {
    json_object_set_new(object, key, json_integer(cycles));
}

static json_t *per_ce(const Machine *machine, const SimReport *report) {
    json_t *rows = json_array();
    for (int64_t ce = 0; ce < machine->hardware.processors; ce++) {
        json_t *row = json_object();
        for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
            set_cycles(row, activity_names[activity], report->spent[ce][activity]);
        }
        json_array_append_new(rows, row);
    }
    return rows;
}

static json_t *memory(const MemoryCounts *counts) {
    json_t *object = json_object();
#define MEMORY_COUNT(name) set_count(object, #name, counts->name);
#include "sim/memory_counts.def"
#undef MEMORY_COUNT
    return object;
}

static json_t *to_the_microsecond(double seconds) {
    return json_real(round(seconds * 1e6) / 1e6);
}

static json_t *host(Engine engine, const SimReport *report) {
    json_t *object = json_object();
    json_object_set_new(object, "engine", json_string(engine_names[engine]));
    json_object_set_new(object, "wall_seconds", to_the_microsecond(report->wall_seconds));
    set_count(object, "handoffs", report->handoffs);
    json_object_set_new(object, "handoff_seconds", to_the_microsecond(report->handoff_seconds));
    return object;
}

static json_t *lock_waits(const RunResult *result) {
    json_t *waits = json_object();
#define LOCK_KIND(enumerator, name) set_cycles(waits, #name, result->lock_waits.name);
#include "interp/object/lock_kinds.def"
#undef LOCK_KIND
    set_cycles(waits, "flag", result->sim.locks.flag_wait_cycles);
    return waits;
}

static json_t *figures(const Figures *reported) {
    json_t *object = json_object();
    for (size_t i = 0; i < reported->count; i++) {
        const Figure *figure = &reported->items[i];
        json_object_set_new(object, figure->name,
                            figure->whole ? json_integer(figure->integer)
                                          : json_real(figure->real));
    }
    return object;
}

json_t *run_statistics(const RunRequest *request, const RunResult *result) {
    const Machine *machine = request->machine;
    const SimReport *report = &result->sim;
    json_t *stats = json_object();
    json_object_set_new(stats, "program", json_file_string(request->name));
    json_object_set_new(stats, "status", json_string(status_name(report)));
    json_object_set_new(stats, "exit_code", json_integer(result->exit_code));
    set_count(stats, "model", MODEL_VERSION);
    set_count(stats, "seed", request->seed);
    set_count(stats, "ces", (uint64_t)machine->hardware.processors);

    set_cycles(stats, "cycles", report->cycles);
    set_cycles(stats, "measured_cycles", result->measured_cycles);
    json_object_set_new(stats, "seconds",
                        json_real((double)report->cycles * machine->hardware.cycle_ns / 1e9));

#define COUNTER(name) set_count(stats, #name, result->counters.name);
#include "interp/runtime/counters.def"
#undef COUNTER
    set_count(stats, "lock_passes", report->locks.passes);
    set_cycles(stats, "lock_wait_cycles", report->locks.wait_cycles);
    json_object_set_new(stats, "lock_waits", lock_waits(result));
    if (result->figures.count > 0) {
        json_object_set_new(stats, "figures", figures(&result->figures));
    }

    json_object_set_new(stats, "memory", memory(&report->memory));
    json_object_set_new(stats, "per_ce", per_ce(machine, report));
    json_object_set_new(stats, "machine", machine_to_json(machine));
    json_object_set_new(stats, "host", host(request->engine, report));
    return stats;
}

json_t *run_summary(const RunRequest *request, const RunResult *result) {
    json_t *statistics = run_statistics(request, result);
    json_object_del(statistics, "host");
    json_t *summary = json_pack("{siso}", "status", result->exit_code, "stats", statistics);
    if (result->sim.problem.status != STATUS_OK) {
        json_object_set_new(summary, "message", json_file_string(result->sim.problem.text));
    }
    return summary;
}
