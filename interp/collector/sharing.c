#include "interp/collector/sharing.h"

/* Short pieces spread the work quickly, and long ones save ordered operations. */
enum {
    SHORTEST_PIECE_WORDS = 256,
    LONGEST_PIECE_WORDS = 4096,
};

static void wake_one(Worker *worker, Sharing *sharing) {
    for (int64_t id = 0; id < worker_machine(worker)->hardware.processors; id++) {
        if (sharing->asleep[id]) {
            sharing->asleep[id] = false;
            ce_wake(worker_ce(worker), worker_ce(worker->runtime->workers[id]));
            return;
        }
    }
}

/* One packet for each CE without work, and a spare for the next to run out. */
static bool wants_packet(const Sharing *sharing) {
    return sharing->members > 1 && sharing->packet_count <= sharing->members - sharing->busy;
}

static void give_packets(Worker *worker, Sharing *sharing, Copier *copier) {
    while (wants_packet(sharing) && gray_count(copier) > 1) {
        pass_object_lock(worker, &sharing->lock, LOCK_OF_COLLECTOR);
        Packet *packet = &sharing->packets[sharing->packet_count++];
        packet->count = split_gray(copier, packet->items, PACKET_ITEMS);
        wake_one(worker, sharing);
    }
}

static void take_packet(Worker *worker, Sharing *sharing, Copier *copier) {
    pass_object_lock(worker, &sharing->lock, LOCK_OF_COLLECTOR);
    const Packet *packet = &sharing->packets[--sharing->packet_count];
    for (size_t i = 0; i < packet->count; i++) {
        add_gray(copier, packet->items[i]);
    }
}

static void trace_until_dry(Worker *worker, Sharing *sharing, Copier *copier) {
    Ce *ce = worker_ce(worker);
    size_t piece = SHORTEST_PIECE_WORDS;
    sharing->busy++;
    while (gray_count(copier) > 0) {
        ce_end_ordered(ce);
        trace_piece(copier, piece);
        ce_charge(ce, ACTIVITY_GC,
                  (Cycles)words_traced(copier) * worker_machine(worker)->cost_collect_word);
        ce_begin_ordered(ce);
        sharing->heap_words += copier->heap_words;
        sharing->stack_words += copier->stack_words;
        copier->heap_words = 0;
        copier->stack_words = 0;
        const bool others_wait = sharing->packet_count < sharing->members - sharing->busy;
        give_packets(worker, sharing, copier);
        if (others_wait && gray_count(copier) > 1) {
            piece = SHORTEST_PIECE_WORDS;
        } else if (piece < LONGEST_PIECE_WORDS) {
            piece *= 2;
        }
    }
    sharing->busy--;
}

static bool take_part(Worker *worker, Sharing *sharing, Copier *copier) {
    Ce *ce = worker_ce(worker);
    const uint64_t collections = copier->heap->collections;
    while (copier->heap->collections == collections) {
        if (gray_count(copier) > 0) {
            trace_until_dry(worker, sharing, copier);
            if (sharing->busy == 0 && sharing->packet_count == 0) {
                return true;
            }
        } else if (sharing->packet_count > 0) {
            take_packet(worker, sharing, copier);
        } else {
            sharing->asleep[ce->id] = true;
            ce_park(ce, ACTIVITY_GC, CYCLES_NEVER);
            sharing->asleep[ce->id] = false;
        }
    }
    return false;
}

static void start_from_roots(Worker *worker, Sharing *sharing, Copier *copier) {
    Runtime *runtime = worker->runtime;
    sharing->heap_words = 0;
    sharing->stack_words = 0;
    for (int64_t id = 0; id < worker_machine(worker)->hardware.processors; id++) {
        atomic_store(&sharing->open_chunks[id], 0);
    }
    for (Process *process = runtime->youngest; process != NULL; process = process->older) {
        add_gray(copier, (Gray){.kind = GRAY_PROCESS, .start = process});
    }
    add_gray(copier, (Gray){.kind = GRAY_WORLD, .start = &runtime->world});
}

bool trace_in_parallel(Worker *worker, Sharing *sharing, bool leads) {
    Copier copier;
    copier_begin(&copier, worker_context(worker), sharing->open_chunks);
    if (leads) {
        start_from_roots(worker, sharing, &copier);
    }
    const bool last = take_part(worker, sharing, &copier);
    copier_end(&copier);
    return last;
}
