#include "interp/runtime/census.h"

static void link_youngest(Census *census, Process *process) {
    process->census = census;
    process->younger = NULL;
    process->older = census->youngest;
    if (process->older != NULL) {
        process->older->younger = process;
    }
    census->youngest = process;
    census->live++;
}

static void unlink_process(Process *process) {
    if (process->older != NULL) {
        process->older->younger = process->younger;
    }
    if (process->younger != NULL) {
        process->younger->older = process->older;
    } else {
        process->census->youngest = process->older;
    }
    process->census->live--;
}

void census_add(Census *census, Process *process) {
    link_youngest(census, process);
    census->created++;
    if (census->live + census->live_elsewhere > census->processes_peak) {
        census->processes_peak = census->live + census->live_elsewhere;
    }
}

void census_remove(Process *process) {
    unlink_process(process);
    process->id = NO_PROCESS;
    process->next = process->census->free_processes;
    process->census->free_processes = process;
}

/* NULL if all the lists are empty. */
static Process *youngest_of(Census *const *censuses, size_t count) {
    Process *youngest = NULL;
    for (size_t i = 0; i < count; i++) {
        Process *first = censuses[i]->youngest;
        if (first != NULL && (youngest == NULL || first->id > youngest->id)) {
            youngest = first;
        }
    }
    return youngest;
}

void census_merge(Census *into, Census *const *censuses, size_t count) {
    Process *oldest_first = NULL;
    for (Process *process; (process = youngest_of(censuses, count)) != NULL;) {
        unlink_process(process);
        process->younger = oldest_first;
        oldest_first = process;
    }
    while (oldest_first != NULL) {
        Process *process = oldest_first;
        oldest_first = process->younger;
        link_youngest(into, process);
    }
}
