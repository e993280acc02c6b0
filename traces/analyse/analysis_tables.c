#include "traces/analyse/analysis_tables.h"

#include <ctype.h>
#include <string.h>

#include "support/json_file.h"

enum {
    MOST_CLOSURES = 20
};

/* Without the blanks around it. Null for a line of another file. */
static json_t *line_text(const TraceHeader *header, const Site *site) {
    if (strcmp(site->file, header->program_name) != 0 || site->line < 1) {
        return json_null();
    }
    const char *start = json_string_value(header->program_text);
    for (int64_t line = 1; line < site->line && *start != '\0'; line++) {
        start += strcspn(start, "\r\n");
        start += strncmp(start, "\r\n", 2) == 0 ? 2 : *start != '\0';
    }
    start += strspn(start, " \t");
    size_t length = strcspn(start, "\r\n");
    while (length > 0 && isblank((unsigned char)start[length - 1])) {
        length--;
    }
    return json_stringn(start, length);
}

static void set_count(json_t *row, const char *key, int64_t count) {
    json_object_set_new(row, key, json_integer(count));
}

static json_t *site_row(const Findings *findings, uint32_t number, int64_t cycles) {
    const Site *site = &findings->graph->sites.items[number];
    return json_pack("{sI so so sI so?}", "cycles", (json_int_t)cycles, "role",
                     json_file_string(site->role), "file", json_file_string(site->file), "line",
                     (json_int_t)site->line, "text", line_text(findings->header, site));
}

/* Takes over the row, and puts it after all that have as many cycles. */
static void rank(json_t *table, json_t *row) {
    const int64_t cycles = trace_count(row, "cycles");
    size_t place = json_array_size(table);
    while (place > 0 && trace_count(json_array_get(table, place - 1), "cycles") < cycles) {
        place--;
    }
    json_array_insert_new(table, place, row);
}

static json_t *new_table(const Findings *findings, const char *name) {
    json_t *table = json_array();
    json_object_set_new(findings->analysis, name, table);
    return table;
}

void add_critical_path(const Findings *findings, Chain chain) {
    const TaskGraph *graph = findings->graph;
    for (int64_t index = chain.last_step; index > 0;) {
        const Step *step = spill_read(graph->steps, index);
        add_cycles(&graph->sites.items[step->site].critical, step->cycles);
        index = step->previous;
    }
    json_t *table = new_table(findings, "critical_path");
    for (uint32_t i = 0; i < graph->sites.count; i++) {
        if (graph->sites.items[i].critical > 0) {
            rank(table, site_row(findings, i, graph->sites.items[i].critical));
        }
    }
}

static void count_process(Site *site, int64_t work) {
    if (site->processes++ == 0 || work < site->least_work) {
        site->least_work = work;
    }
    if (work > site->most_work) {
        site->most_work = work;
    }
    add_cycles(&site->work, work);
}

/* The operands that a process had evaluated share its fate. Parents must be judged first. */
static TaskState judge_fate(const TaskGraph *graph, int64_t pid, const Task *task) {
    if (task->state != TASK_FINISHED || task->operand == EVENT_ABSENT || task->parent < 1 ||
        task->parent >= pid) {
        return task->state;
    }
    const TaskState fate = ((const Task *)spill_read(graph->tasks, task->parent))->state;
    if (fate != TASK_FINISHED) {
        ((Task *)spill_change(graph->tasks, pid))->state = fate;
    }
    return fate;
}

static void add_site_tables(const Findings *findings) {
    const Sites *sites = &findings->graph->sites;
    json_t *grain = new_table(findings, "grain");
    json_t *wasted = new_table(findings, "waste_sites");
    for (uint32_t i = 0; i < sites->count; i++) {
        const Site *site = &sites->items[i];
        if (site->processes > 0) {
            json_t *row = site_row(findings, i, site->work);
            set_count(row, "processes", site->processes);
            set_count(row, "least", site->least_work);
            set_count(row, "mean", site->work / site->processes);
            set_count(row, "most", site->most_work);
            rank(grain, row);
        }
        if (site->wasted > 0) {
            rank(wasted, site_row(findings, i, site->wasted));
        }
    }
}

void add_processes(const Findings *findings, bool finished) {
    const TaskGraph *graph = findings->graph;
    json_int_t counts[TASK_KILLED + 1] = {0};
    int64_t cycles[TASK_KILLED + 1] = {0};
    for (int64_t pid = 1; pid < graph->task_count; pid++) {
        const Task task = *(const Task *)spill_read(graph->tasks, pid);
        if (task.state == TASK_UNKNOWN) {
            continue;
        }
        Site *site = &graph->sites.items[task.site];
        count_process(site, task.work);
        const TaskState fate = judge_fate(graph, pid, &task);
        if (finished || fate == TASK_KILLED) {
            counts[fate]++;
            add_cycles(&cycles[fate], task.work);
            add_cycles(&site->wasted, fate == TASK_KILLED || fate == TASK_RUNNABLE ? task.work : 0);
        }
    }
    json_object_set_new(
        findings->analysis, "waste",
        json_pack("{sI sI sI sI sI sI}", "killed", counts[TASK_KILLED], "killed_cycles",
                  (json_int_t)cycles[TASK_KILLED], "leftover", counts[TASK_RUNNABLE],
                  "leftover_cycles", (json_int_t)cycles[TASK_RUNNABLE], "waiting",
                  counts[TASK_WAITING], "waiting_cycles", (json_int_t)cycles[TASK_WAITING]));
    add_site_tables(findings);
}

static void add_closures(const Findings *findings) {
    const TaskGraph *graph = findings->graph;
    json_t *table = new_table(findings, "closures");
    for (int64_t id = 0; id < graph->closure_count; id++) {
        const ExclusiveClosure *closure = spill_read(graph->closures, id);
        const int64_t least = trace_count(json_array_get(table, MOST_CLOSURES - 1), "cycles");
        if (closure->waits > 0 && closure->waited > least) {
            json_t *row = site_row(findings, closure->site, closure->waited);
            set_count(row, "closure", id);
            set_count(row, "entries", closure->entries);
            set_count(row, "waits", closure->waits);
            set_count(row, "held", closure->held);
            rank(table, row);
            json_array_remove(table, MOST_CLOSURES);
        }
    }
}

void add_contention(const Findings *findings, json_t *lock_waits) {
    json_t *locks = new_table(findings, "locks");
    const char *name = NULL;
    json_t *cycles = NULL;
    json_object_foreach(lock_waits, name, cycles) {
        if (json_integer_value(cycles) > 0) {
            rank(locks, json_pack("{sO ss}", "cycles", cycles, "lock", name));
        }
    }
    add_closures(findings);
    const Sites *sites = &findings->graph->sites;
    json_t *futures = new_table(findings, "futures");
    for (uint32_t i = 0; i < sites->count; i++) {
        if (sites->items[i].waits > 0) {
            json_t *row = site_row(findings, i, sites->items[i].waited);
            set_count(row, "waits", sites->items[i].waits);
            rank(futures, row);
        }
    }
}
