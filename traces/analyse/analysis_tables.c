/* The totals of each site are added up first, and each site with any then becomes a row. */
#include "traces/analyse/analysis_tables.h"

#include <math.h>
#include <string.h>

#include "support/json_file.h"
#include "traces/read/members.h"

enum {
    MAX_CLOSURES = 20
};

/* The source line of a site, without the blanks around it. Null unless it is in the main file. */
static json_t *line_text(const TraceHeader *header, const Site *site) {
    if (strcmp(site->file, header->program_name) != 0 || site->line < 1) {
        return json_null();
    }
    return line_of_text(json_string_value(header->program_text), site->line);
}

static json_t *site_row(const TableMaker *maker, uint32_t number, int64_t cycles) {
    const Site *site = &maker->graph->sites.items[number];
    return json_pack("{sI so so sI so?}", "cycles", (json_int_t)cycles, "role",
                     json_file_string(site->role), "file", json_file_string(site->file), "line",
                     (json_int_t)site->line, "text", line_text(maker->header, site));
}

/* Takes over the row, and inserts it after all rows with at least as many cycles. */
static void rank(json_t *table, json_t *row) {
    const int64_t cycles = trace_count(row, "cycles");
    size_t index = json_array_size(table);
    while (index > 0 && trace_count(json_array_get(table, index - 1), "cycles") < cycles) {
        index--;
    }
    json_array_insert_new(table, index, row);
}

static json_t *new_table(const TableMaker *maker, const char *name) {
    json_t *table = json_array();
    json_object_set_new(maker->analysis, name, table);
    return table;
}

void add_critical_path(const TableMaker *maker, Chain chain, WordMap *events) {
    const TaskGraph *graph = maker->graph;
    for (int64_t index = chain.last_step; index > 0;) {
        const ChainStep *step = paged_read(graph->steps, index);
        add_cycles(&graph->sites.items[step->site].critical, step->cycles);
        if (events != NULL) {
            word_map_set(events, (uint64_t)step->event, 1);
        }
        index = step->previous;
    }
    json_t *table = new_table(maker, "critical_path");
    for (uint32_t i = 0; i < graph->sites.count; i++) {
        if (graph->sites.items[i].critical > 0) {
            rank(table, site_row(maker, i, graph->sites.items[i].critical));
        }
    }
}

static void count_process(Site *site, int64_t work) {
    if (site->processes++ == 0 || work < site->min_work) {
        site->min_work = work;
    }
    if (work > site->max_work) {
        site->max_work = work;
    }
    add_cycles(&site->work, work);
}

/* A finished operand shares the fate of its parent: if that was killed, the operand's work was
 * wasted too. Parents have lower pids, and must be judged first. */
static Fate judge_fate(const TaskGraph *graph, const TracedProcess *process, const Task *task) {
    const Fate fate = fate_of(process);
    const int64_t parent = process->parent;
    if (fate != FATE_FINISHED || task->operand == EVENT_ABSENT || parent < 1 ||
        parent >= process->pid) {
        return fate;
    }
    return ((const Task *)paged_read(graph->tasks, parent))->fate;
}

static void add_site_tables(const TableMaker *maker) {
    const Sites *sites = &maker->graph->sites;
    json_t *grain = new_table(maker, "grain");
    json_t *wasted = new_table(maker, "waste_sites");
    for (uint32_t i = 0; i < sites->count; i++) {
        const Site *site = &sites->items[i];
        if (site->processes > 0) {
            json_t *row = site_row(maker, i, site->work);
            set_count(row, "processes", site->processes);
            set_count(row, "least", site->min_work);
            set_count(row, "mean", site->work / site->processes);
            set_count(row, "most", site->max_work);
            rank(grain, row);
        }
        if (site->wasted > 0) {
            rank(wasted, site_row(maker, i, site->wasted));
        }
    }
}

void add_processes(const TableMaker *maker, bool finished) {
    const TaskGraph *graph = maker->graph;
    json_int_t counts[FATE_COUNT] = {0};
    int64_t cycles[FATE_COUNT] = {0};
    for (int64_t pid = 1; pid < graph->task_count; pid++) {
        const TracedProcess *process = trace_model_process(graph->model, pid);
        if (process == NULL) {
            continue;
        }
        const Task task = *(const Task *)paged_read(graph->tasks, pid);
        Site *site = &graph->sites.items[task.site];
        count_process(site, task.work);
        const Fate fate = judge_fate(graph, process, &task);
        ((Task *)paged_change(graph->tasks, pid))->fate = fate;
        if (finished || fate == FATE_KILLED) {
            counts[fate]++;
            add_cycles(&cycles[fate], task.work);
            add_cycles(&site->wasted, fate == FATE_KILLED || fate == FATE_RUNNABLE ? task.work : 0);
        }
    }
    json_object_set_new(
        maker->analysis, "waste",
        json_pack("{sI sI sI sI sI sI}", "killed", counts[FATE_KILLED], "killed_cycles",
                  (json_int_t)cycles[FATE_KILLED], "leftover", counts[FATE_RUNNABLE],
                  "leftover_cycles", (json_int_t)cycles[FATE_RUNNABLE], "waiting",
                  counts[FATE_WAITING], "waiting_cycles", (json_int_t)cycles[FATE_WAITING]));
    add_site_tables(maker);
}

/* A future that nobody forces may still have been run for its effects, or have signalled by a flag.
 */
static bool is_useless(const TaskGraph *graph, const Task *task, bool uses_flags) {
    const bool is_future = strcmp(graph->sites.items[task->site].role, "future") == 0;
    return task->fate == FATE_KILLED || task->fate == FATE_RUNNABLE ||
           (task->fate == FATE_FINISHED && is_future && !task->used && !uses_flags);
}

void add_balance(const TableMaker *maker, bool uses_flags) {
    const TaskGraph *graph = maker->graph;
    int64_t useless = 0;
    for (int64_t pid = 1; pid < graph->task_count; pid++) {
        const Task task = *(const Task *)paged_read(graph->tasks, pid);
        if (trace_model_process(graph->model, pid) != NULL &&
            is_useless(graph, &task, uses_flags)) {
            const int64_t work = graph->has_measure ? task.measured_work : task.work;
            add_cycles(&graph->sites.items[task.site].useless, work);
            add_cycles(&useless, work);
        }
    }
    const Site *late = &graph->sites.items[0];
    const Site *wasteful = late;
    for (const Site *site = late; site < graph->sites.items + graph->sites.count; site++) {
        late = site->idle_share > late->idle_share ? site : late;
        wasteful = site->useless > wasteful->useless ? site : wasteful;
    }
    const Balance *balance = &graph->balance;
    const double unavoidable = balance->packed * (double)balance->ces - (double)balance->phase_work;
    json_object_set_new(maker->analysis, "balance",
                        json_pack("{sf sf sI so so}", "unavoidable_idle_cycles", round(unavoidable),
                                  "closure_idle_cycles", balance->closure_idle, "wasted_cycles",
                                  (json_int_t)useless, "late_at", site_place(late), "wasted_at",
                                  site_place(wasteful)));
}

static void add_closures(const TableMaker *maker) {
    const TaskGraph *graph = maker->graph;
    json_t *table = new_table(maker, "closures");
    for (int64_t id = 0; id < graph->closure_count; id++) {
        const ExclusiveClosure *closure = paged_read(graph->closures, id);
        const int64_t least = trace_count(json_array_get(table, MAX_CLOSURES - 1), "cycles");
        if (closure->waits > 0 && closure->waited > least) {
            json_t *row = site_row(maker, closure->site, closure->waited);
            set_count(row, "closure", id);
            set_count(row, "entries", closure->entries);
            set_count(row, "waits", closure->waits);
            set_count(row, "held", closure->held);
            rank(table, row);
            json_array_remove(table, MAX_CLOSURES);
        }
    }
}

void add_contention(const TableMaker *maker, json_t *lock_waits) {
    json_t *locks = new_table(maker, "locks");
    const char *name = NULL;
    json_t *cycles = NULL;
    json_object_foreach(lock_waits, name, cycles) {
        if (json_integer_value(cycles) > 0) {
            rank(locks, json_pack("{sO ss}", "cycles", cycles, "lock", name));
        }
    }
    add_closures(maker);
    const Sites *sites = &maker->graph->sites;
    json_t *futures = new_table(maker, "futures");
    for (uint32_t i = 0; i < sites->count; i++) {
        if (sites->items[i].waits > 0) {
            json_t *row = site_row(maker, i, sites->items[i].waited);
            set_count(row, "waits", sites->items[i].waits);
            rank(futures, row);
        }
    }
}
