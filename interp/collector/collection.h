/* The garbage collector: stop-the-world, and copying except for big objects and code.
 *
 *     collection.c   stops all CEs, runs a collection and lets them go on
 *     roots.c        lists the values that are held outside the heap
 *     survey.c       lets the copies of a large heap take over from-space's memory on the host
 *     copier.c       traces from the roots, and copies or marks what it reaches
 *     to_space.c     finds memory for the copies
 *     work_pool.c    spreads the tracing over the CEs, if `heap.collector` is `parallel`
 *     sweep.c        frees from-space, and the big objects and code that were not marked
 *
 * Invariants:
 * - A collection runs only while every CE waits in join_collection, or for the host's input. None
 *   is then inside an instruction or a primitive, so no C variable holds a value that could move.
 * - The roots are World.roots, the global variables, and each process's fields and stack. A new
 *   field of Process that holds a value must be added to visit_process in roots.c.
 * - Tracing is precise. Each slot that it visits holds a valid value: an object's header says which
 *   words are raw, links look like fixnums, and the dead slots of frames are zeroed first.
 * - An object is white until it is reached, gray while it is on a work list, and then black.
 *   A black object refers to nothing in from-space. Tracing ends when nothing is gray.
 * - Each live object is copied or marked once, and the words of the program's are charged for once.
 * - A copy has the same home CE as its original.
 * - The order of tracing decides the addresses of the copies, and so later cache misses. It must
 *   never depend on a host address, and a change to it changes results.
 * - Between collections, nothing is marked and no chunk is CHUNK_COPIES. */
#pragma once

#include "interp/collector/work_pool.h"

typedef struct Collection {
    bool others_interrupted; /* They have been told to stop. */
    uint32_t arrived;
    bool under_way; /* All have arrived. */
    Cycles start;
    WorkPool pool; /* For the parallel collector. */
} Collection;

/* Takes part in a collection, if one has been requested. Call it in an outermost ordered operation,
 * with all the running process's values in its Process. Other CEs may act before it returns. */
void join_collection(Worker *worker);
