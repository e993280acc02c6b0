/* The list of live processes, and the counts that change with every process.
 *
 * Usually a run has one census. With local operations (interp/parallel/local_steps.h) each worker
 * also has its own, so that the CEs do not all write the same words. A count is then the sum over
 * all censuses, which only an ordered operation may take. One census's share can be negative,
 * because a thief lowers its own count and not its victim's. */
#pragma once

#include "interp/runtime/process.h"

typedef struct Census {
    Process *youngest; /* The head of the list. */
    Process *free_processes;
    int64_t created;
    int64_t live;
    int64_t available; /* Ready processes that any CE may take or steal. */
    int64_t searching; /* CEs that are about to look for one. */

    /* For the peaks in the statistics. */
    int64_t live_elsewhere; /* In the other censuses, when last looked at. */
    int64_t marks;          /* Lazy tasks on all running stacks, as last counted. */
    int64_t processes_peak;
    int64_t tasks_peak;
} Census;

void census_add(Census *census, Process *process);

/* Takes the process out of the list that it is in, and keeps its struct there for reuse. */
void census_remove(Process *process);

/* Moves the processes of `count` censuses to the young end of `into`, in the order of their ids. */
void census_merge(Census *into, Census *const *censuses, size_t count);
