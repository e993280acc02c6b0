/* Each append_ function adds one part of the summary to a Buffer. Counts of zero are left out. */
#include "cli/terminal/summary.h"

#include <inttypes.h>
#include <math.h>

#include "support/memory.h"

enum {
    MAX_TABLE_ROWS = 8, /* Beyond this, neighbouring CEs share a row. */
    BAR_WIDTH = 20,
    ACCESSES_PER_NOTABLE_MISS = 10, /* Rarer misses are not explained. */
};

#define LONG_RUN_SECONDS 2.0

void append_grouped(Buffer *text, uint64_t number) {
    if (number < 1000) {
        buffer_format(text, "%" PRIu64, number);
    } else {
        append_grouped(text, number / 1000);
        buffer_format(text, ",%03" PRIu64, number % 1000);
    }
}

static void append_count(Buffer *text, uint64_t count, const char *one, const char *many) {
    append_grouped(text, count);
    buffer_format(text, " %s", count == 1 ? one : many);
}

static void append_time(Buffer *text, const Machine *machine, Cycles cycles, bool simulated) {
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double amount = (double)cycles * machine->hardware.cycle_ns;
    size_t unit = 0;
    for (; amount >= 1000 && unit + 1 < COUNT_OF(units); unit++) {
        amount /= 1000;
    }
    buffer_format(text, amount >= 1000 ? "%.0f %s" : "%.4g %s", amount, units[unit]);
    if (simulated) {
        buffer_append_text(text, " simulated, ");
        append_count(text, (uint64_t)cycles, "cycle", "cycles");
    } else {
        buffer_append_text(text, " by the host's clock");
    }
}

/* The mean use of the CEs from `first` up to but not including `end`, with a bar for the time
 * that the program itself ran. */
static void append_row(Buffer *text, const SimReport *report, int64_t first, int64_t end) {
    double shares[ACTIVITY_COUNT] = {0};
    for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
        for (int64_t ce = first; ce < end; ce++) {
            shares[activity] += (double)report->spent[ce][activity];
        }
        shares[activity] /= (double)report->cycles * (double)(end - first);
        buffer_format(text, " %7.1f%%", 100 * shares[activity]);
    }
    long filled = lround((shares[ACTIVITY_WORK] + shares[ACTIVITY_MEMORY]) * BAR_WIDTH);
    buffer_append_text(text, "  ");
    for (long i = 0; i < BAR_WIDTH; i++) {
        buffer_append_byte(text, i < filled ? '#' : '.');
    }
    buffer_append_byte(text, '\n');
}

static void append_table(Buffer *text, const SimReport *report, int64_t ces) {
    buffer_format(text, "%7s", "CE");
    for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
        buffer_format(text, " %8s", activity_names[activity]);
    }
    buffer_append_text(text, "  work + memory\n");

    int64_t step = (ces + MAX_TABLE_ROWS - 1) / MAX_TABLE_ROWS;
    for (int64_t first = 0; first < ces; first += step) {
        int64_t end = first + step < ces ? first + step : ces;
        Buffer label = {0};
        buffer_format(&label, "%" PRId64, first);
        if (end - first > 1) {
            buffer_format(&label, "-%" PRId64, end - 1);
        }
        buffer_format(text, "%7s", buffer_text(&label));
        buffer_free(&label);
        append_row(text, report, first, end);
    }
    if (ces > 1) {
        buffer_format(text, "%7s", "all");
        append_row(text, report, 0, ces);
    }
}

static void append_if_any(Buffer *text, uint64_t count, const char *one, const char *many) {
    if (count > 0) {
        buffer_append_text(text, ", ");
        append_count(text, count, one, many);
    }
}

static void append_processes(Buffer *text, const RunResult *result) {
    append_count(text, result->counters.processes_created, "process (", "processes (");
    append_grouped(text, result->counters.processes_peak);
    buffer_append_text(text, " at the peak");
    append_if_any(text, result->counters.processes_killed, "killed", "killed");
    append_if_any(text, result->counters.processes_dropped, "unfinished", "unfinished");
    buffer_append_byte(text, ')');
    append_if_any(text, result->counters.futures, "future", "futures");
    append_if_any(text, result->counters.steals, "steal", "steals");
    append_if_any(text, result->counters.collections, "collection", "collections");
    buffer_append_byte(text, '\n');
}

static void append_share(Buffer *text, const char *what, uint64_t part, uint64_t rest) {
    if (part + rest > 0) {
        buffer_format(text, ", %.1f%% %s", 100 * (double)part / (double)(part + rest), what);
    }
}

/* A miss rate alone suggests a larger cache, which helps with none of these causes. */
static void append_cause_of_misses(Buffer *text, const Hardware *hardware,
                                   const MemoryCounts *counts) {
    const uint64_t misses = counts->l1_misses;
    if (misses == 0 || misses * ACCESSES_PER_NOTABLE_MISS < misses + counts->l1_hits) {
        return;
    }
    const uint64_t lines = (uint64_t)(hardware->l1_bytes / hardware->l1_line_bytes);
    if (2 * counts->transfers > misses) {
        buffer_format(text, "%.0f%% of the misses are for lines that CEs share: write them less.\n",
                      100 * (double)counts->transfers / (double)misses);
    } else if (misses <= lines && counts->write_backs == 0 && counts->l2_hits == 0) {
        buffer_append_text(text, "The cache started empty and never filled: a larger one would "
                                 "not help.\n");
    } else if (2 * counts->allocation_misses > misses) {
        buffer_format(text, "%.0f%% of the misses are for new data: allocate less.\n",
                      100 * (double)counts->allocation_misses / (double)misses);
    }
}

static void append_memory(Buffer *text, const Hardware *hardware, const MemoryCounts *counts) {
    const uint64_t accesses = has_caches(hardware)
                                  ? counts->l1_hits + counts->l1_misses
                                  : counts->local_accesses + counts->remote_accesses;
    if (accesses == 0) {
        return;
    }
    append_count(text, accesses, "heap access", "heap accesses");
    append_share(text, has_shared_cache(hardware) ? "miss the shared cache" : "miss L1",
                 counts->l1_misses, counts->l1_hits);
    if (hardware->l2_bytes > 0) {
        append_share(text, "miss L2", counts->l2_misses, counts->l1_hits + counts->l2_hits);
    }
    if (hardware->l3_bytes > 0) {
        append_share(text, "miss L3", counts->l3_misses, accesses - counts->l3_misses);
    }
    append_if_any(text, counts->remote_accesses, "remote", "remote");
    append_if_any(text, counts->invalidations, "invalidation", "invalidations");
    append_if_any(text, counts->queueing_cycles, "cycle queueing for memory",
                  "cycles queueing for memory");
    append_if_any(text, counts->bank_queueing_cycles, "cycle queueing for the cache's banks",
                  "cycles queueing for the cache's banks");
    buffer_append_byte(text, '\n');
    append_cause_of_misses(text, hardware, counts);
}

void summary_format(const RunRequest *request, const RunResult *result, Buffer *text) {
    const Machine *machine = request->machine;
    const SimReport *report = &result->sim;
    const bool simulated = request->engine != ENGINE_NATIVE;
    buffer_format(text, "%s on %s, ", request->name, machine->hardware.name);
    append_count(text, (uint64_t)machine->hardware.processors, "CE: ", "CEs: ");
    append_time(text, machine, report->cycles, simulated);
    buffer_append_byte(text, '\n');
    if (result->measured_cycles != report->cycles) {
        buffer_append_text(text, "Inside measure: ");
        append_time(text, machine, result->measured_cycles, simulated);
        buffer_append_byte(text, '\n');
    }
    if (report->cycles > 0) {
        append_table(text, report, machine->hardware.processors);
    }
    append_processes(text, result);
    append_memory(text, &machine->hardware, &report->memory);
    if (request->engine == ENGINE_PROCESSES && report->wall_seconds >= LONG_RUN_SECONDS &&
        report->handoff_seconds > report->wall_seconds / 2) {
        buffer_format(text,
                      "Hand-offs between OS processes took %.1f of this run's %.1f seconds: "
                      "--engine single gives the same result sooner.\n",
                      report->handoff_seconds, report->wall_seconds);
    }
}

void summary_of_form(Buffer *text, const Ce *ce, const Machine *machine, Cycles cycles,
                     uint64_t processes) {
    buffer_append_text(text, "; ");
    append_time(text, machine, cycles, ce_counts_cycles(ce));
    if (processes > 0) {
        buffer_append_text(text, ", ");
        append_count(text, processes, "process made", "processes made");
    }
}
