/* The tables of an analysis, made from a finished task graph. Each has its largest row first. */
#pragma once

#include "support/word_map.h"
#include "traces/analyse/task_graph.h"
#include "traces/read/reader.h"

typedef struct {
    TaskGraph *graph;
    const TraceHeader *header;
    json_t *analysis; /* Gets the tables. */
} TableMaker;

/* "critical_path" */
/* Also puts in `events`, unless that is NULL, the event_key of each step's last event. */
void add_critical_path(const TableMaker *maker, Chain chain, WordMap *events);

/* "grain", "waste" and "waste_sites". No process is left over unless the run has `finished`. */
void add_processes(const TableMaker *maker, bool finished);

/* "locks", "closures" and "futures". `lock_waits` is from the statistics, or NULL. */
void add_contention(const TableMaker *maker, json_t *lock_waits);

/* Call it after add_processes. */
void add_balance(const TableMaker *maker, bool uses_flags);
