/* A CE's batches double in length while no other CE waits for its work. */
#include "interp/collector/work_pool.h"

/* Short batches spread the work quickly, and long ones save ordered operations. */
enum {
    MIN_BATCH_WORDS = 256,
    MAX_BATCH_WORDS = 4096,
};

static void wake_one(Worker *worker, WorkPool *pool) {
    for (int64_t id = 0; id < worker_machine(worker)->hardware.processors; id++) {
        if (pool->asleep[id]) {
            pool->asleep[id] = false;
            ce_wake(worker_ce(worker), worker_ce(worker->runtime->workers[id]));
            return;
        }
    }
}

/* One packet for each CE without work, and a spare for the next to run out. */
static bool wants_packet(const WorkPool *pool) {
    return pool->members > 1 && pool->packet_count <= pool->members - pool->busy;
}

static void give_packets(Worker *worker, WorkPool *pool, Copier *copier) {
    while (wants_packet(pool) && gray_count(copier) > 1) {
        pass_object_lock(worker, &pool->lock, LOCK_OF_COLLECTOR);
        Packet *packet = &pool->packets[pool->packet_count++];
        packet->count = split_gray(copier, packet->items, PACKET_ITEMS);
        wake_one(worker, pool);
    }
}

static void take_packet(Worker *worker, WorkPool *pool, Copier *copier) {
    pass_object_lock(worker, &pool->lock, LOCK_OF_COLLECTOR);
    const Packet *packet = &pool->packets[--pool->packet_count];
    for (size_t i = 0; i < packet->count; i++) {
        add_gray(copier, packet->items[i]);
    }
}

static void drain_gray(Worker *worker, WorkPool *pool, Copier *copier) {
    Ce *ce = worker_ce(worker);
    size_t batch = MIN_BATCH_WORDS;
    pool->busy++;
    while (gray_count(copier) > 0) {
        ce_end_ordered(ce);
        trace_batch(copier, batch);
        ce_charge(ce, ACTIVITY_GC,
                  (Cycles)words_traced(copier) * worker_machine(worker)->cost_collect_word);
        ce_begin_ordered(ce);
        pool->heap_words += copier->heap_words;
        pool->stack_words += copier->stack_words;
        copier->heap_words = 0;
        copier->stack_words = 0;
        const bool others_wait = pool->packet_count < pool->members - pool->busy;
        give_packets(worker, pool, copier);
        if (others_wait && gray_count(copier) > 1) {
            batch = MIN_BATCH_WORDS;
        } else if (batch < MAX_BATCH_WORDS) {
            batch *= 2;
        }
    }
    pool->busy--;
}

static bool trace_or_sleep(Worker *worker, WorkPool *pool, Copier *copier) {
    Ce *ce = worker_ce(worker);
    const uint64_t collections = copier->heap->collections;
    while (copier->heap->collections == collections) {
        if (gray_count(copier) > 0) {
            drain_gray(worker, pool, copier);
            if (pool->busy == 0 && pool->packet_count == 0) {
                return true;
            }
        } else if (pool->packet_count > 0) {
            take_packet(worker, pool, copier);
        } else {
            pool->asleep[ce->id] = true;
            ce_park(ce, ACTIVITY_GC, CYCLES_NEVER);
            pool->asleep[ce->id] = false;
        }
    }
    return false;
}

static void start_from_roots(Worker *worker, WorkPool *pool, Copier *copier) {
    Runtime *runtime = worker->runtime;
    pool->heap_words = 0;
    pool->stack_words = 0;
    for (int64_t id = 0; id < worker_machine(worker)->hardware.processors; id++) {
        atomic_store(&pool->open_chunks[id], 0);
    }
    for (Process *process = youngest_process(runtime); process != NULL; process = process->older) {
        add_gray(copier, (Gray){.kind = GRAY_PROCESS, .start = process});
    }
    add_gray(copier, (Gray){.kind = GRAY_WORLD, .start = &runtime->world});
}

bool trace_in_parallel(Worker *worker, WorkPool *pool, bool leads) {
    Copier copier;
    copier_begin(&copier, worker_context(worker), pool->open_chunks);
    if (leads) {
        start_from_roots(worker, pool, &copier);
    }
    const bool last = trace_or_sleep(worker, pool, &copier);
    copier_end(&copier);
    return last;
}
