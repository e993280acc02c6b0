/* The CEs' time is cycles times CEs. Six kinds of loss are measured against it, and the largest
 * names the limit. Each kind has a function that words it. */
#include "traces/analyse/verdict.h"

#include <math.h>
#include <string.h>

#include "support/memory.h"
#include "traces/read/members.h"

/* A run that loses less than this share of the CEs' time has no limit worth naming. */
#define SMALL_LOSS 0.15

/* A closure that is held for this share of the run is what idle CEs are waiting for. */
#define BUSY_CLOSURE 0.6

/* Appends the sentence for a loss of `percent` of the CEs' time, and returns the limit's name. */
typedef const char *Explainer(const json_t *analysis, double percent, Buffer *text);

/* The row of a table with the largest `key`, or NULL if it has none. */
static const json_t *largest(const json_t *analysis, const char *table, const char *key) {
    const json_t *rows = json_object_get(analysis, table);
    const json_t *best = json_array_get(rows, 0);
    for (size_t i = 1; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        best = member_number(row, key) > member_number(best, key) ? row : best;
    }
    return best;
}

void append_site(Buffer *text, const json_t *row) {
    const char *role = member_text(row, "role", "");
    const char *file = member_text(row, "file", "");
    const double line = member_number(row, "line");
    if (strcmp(role, "before") == 0 || strcmp(role, "after") == 0) {
        buffer_format(text, "main process %s %s:%.0f", role, file, line);
    } else if (*file == '\0') {
        buffer_format(text, "%s process", role);
    } else {
        buffer_format(text, "%s at %s:%.0f", role, file, line);
    }
}

const char *lock_in_words(const json_t *row) {
    static const char *const words[][2] = {
        {"run_queue", "the run queue lock"},
        {"heap", "the heap lock"},
        {"closure", "the locks of exclusive closures"},
        {"future", "the locks of futures and promises"},
        {"join", "the locks of joins"},
        {"collector", "the collector's lock"},
        {"flag", "the program's test-and-set flags"},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (member_is(row, "lock", words[i][0])) {
            return words[i][1];
        }
    }
    return member_text(row, "lock", "");
}

static const char *explain_idling(const json_t *analysis, double percent, Buffer *text) {
    const json_t *closure = largest(analysis, "closures", "held");
    const double held = member_number(closure, "held") / member_number(analysis, "cycles");
    const double parallelism = member_number(analysis, "parallelism");
    const double ces = member_number(analysis, "ces");
    const double span_share =
        member_number(analysis, "span_cycles") / member_number(analysis, "cycles");
    if (held >= BUSY_CLOSURE && held > span_share) {
        buffer_append_text(text, member_is(closure, "role", "mutex")
                                     ? "a lock: the "
                                     : "a lock: the exclusive closure first called as the ");
        append_site(text, closure);
        buffer_format(text, " is held for %.0f%% of the run, and the CEs idle %.0f%% of the time",
                      100 * held, percent);
        return "lock";
    }
    const json_t *path = largest(analysis, "critical_path", "cycles");
    if (parallelism < ces && path != NULL) {
        buffer_format(text,
                      "too little parallelism: there is work for %.1f of the %.0f CEs, and %.0f%% "
                      "of the critical path is in the ",
                      parallelism, ces,
                      100 * member_number(path, "cycles") / member_number(analysis, "span_cycles"));
        append_site(text, path);
        return "parallelism";
    }
    buffer_format(text,
                  "imbalance: there is work for %.1f CEs, but it is shared so unevenly that the "
                  "%.0f idle %.0f%% of the time",
                  parallelism, ces, percent);
    return "imbalance";
}

static const char *explain_overhead(const json_t *analysis, double percent, Buffer *text) {
    const json_t *site = largest(analysis, "grain", "processes");
    buffer_format(text, "too fine a grain: managing processes takes %.0f%% of the CEs' time",
                  percent);
    if (site != NULL) {
        buffer_append_text(text, ", and the ");
        append_site(text, site);
        buffer_format(text, " makes processes of only %.0f cycles on average",
                      member_number(site, "mean"));
    }
    return "grain";
}

static const char *explain_spinning(const json_t *analysis, double percent, Buffer *text) {
    const json_t *lock = largest(analysis, "locks", "cycles");
    buffer_format(text, "a lock: the CEs spin %.0f%% of the time", percent);
    if (lock != NULL) {
        buffer_format(text, ", most of all for %s", lock_in_words(lock));
    }
    if (member_is(lock, "lock", "run_queue")) {
        buffer_append_text(text, ", which fewer and larger processes would relieve");
    }
    return "lock";
}

static const char *explain_memory(const json_t *analysis, double percent, Buffer *text) {
    const double all = member_number(json_object_get(analysis, "spent"), "memory");
    const double capacity = member_number(analysis, "cycles") * member_number(analysis, "ces");
    buffer_format(text, "memory: accesses take %.0f%% of the CEs' time",
                  fmax(percent, 100 * all / capacity));
    return "memory";
}

static const char *explain_collection(const json_t *analysis, double percent, Buffer *text) {
    (void)analysis;
    buffer_format(text, "garbage collection, which takes %.0f%% of the CEs' time", percent);
    return "collection";
}

static const char *explain_waste(const json_t *analysis, double percent, Buffer *text) {
    buffer_format(text,
                  "wasted speculation: %.0f%% of the CEs' time goes to processes that are killed "
                  "or left over, most of all to the ",
                  percent);
    append_site(text, largest(analysis, "waste_sites", "cycles"));
    return "speculation";
}

/* Every program needs some memory cycles, so not all of them are a loss. The loss is the time
 * spent queueing or, if larger, the amount by which memory cycles other than immediate hits
 * exceed the work cycles. */
static double memory_loss(const json_t *analysis) {
    const json_t *spent = json_object_get(analysis, "spent");
    const json_t *counts = json_object_get(analysis, "memory");
    const double queued =
        member_number(counts, "queueing_cycles") + member_number(counts, "bank_queueing_cycles");
    const double memory = member_number(spent, "memory");
    const double hits = member_number(counts, "reference_cycles");
    return fmax(fmin(queued, memory), memory - hits - member_number(spent, "work"));
}

static const char *judge(const json_t *analysis, Buffer *text) {
    const json_t *spent = json_object_get(analysis, "spent");
    const json_t *waste = json_object_get(analysis, "waste");
    const double capacity = member_number(analysis, "cycles") * member_number(analysis, "ces");
    if (spent == NULL || capacity == 0) {
        buffer_append_text(text, "The trace holds too little of the run to say what limits it");
        return "unknown";
    }
    /* `spent` counts a program's own test-and-set loops as work and memory. Here they are spinning.
     */
    const double lock = member_number(largest(analysis, "locks", "cycles"), "cycles");
    const double retries = fmax(lock - member_number(spent, "spin"), 0);
    const struct {
        double cycles;
        Explainer *explain;
    } losses[] = {
        {member_number(spent, "idle"), explain_idling},
        {member_number(spent, "overhead"), explain_overhead},
        {member_number(spent, "spin") + retries, explain_spinning},
        {fmax(memory_loss(analysis) - retries, 0), explain_memory},
        {member_number(spent, "gc"), explain_collection},
        {member_number(waste, "killed_cycles") + member_number(waste, "leftover_cycles"),
         explain_waste},
    };
    size_t worst = 0;
    double total = 0;
    for (size_t i = 0; i < COUNT_OF(losses); i++) {
        total += losses[i].cycles;
        worst = losses[i].cycles > losses[worst].cycles ? i : worst;
    }
    if (total < SMALL_LOSS * capacity) {
        buffer_format(text,
                      "Nothing limits this run but the number of CEs: %.0f%% of their time is "
                      "useful work",
                      100 * (1 - total / capacity));
        return "nothing";
    }
    buffer_append_text(text, "This run is limited by ");
    return losses[worst].explain(analysis, 100 * losses[worst].cycles / capacity, text);
}

void add_verdict(json_t *analysis) {
    Buffer text = {0};
    json_object_set_new(analysis, "limit", json_string(judge(analysis, &text)));
    buffer_append_byte(&text, '.');
    json_object_set_new(analysis, "verdict", json_string(buffer_text(&text)));
    buffer_free(&text);
}
