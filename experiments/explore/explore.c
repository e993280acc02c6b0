#include "experiments/explore/explore.h"

#include "experiments/explore/conflicts.h"
#include "support/memory.h"

enum {
    MOST_RANDOM_CHANGES = 16
};

/* A schedule: an earlier one, and one turn more. The first has no turn. */
typedef struct {
    size_t parent;
    Turn turn;
} Branch;

/* The indices of branches with one number of preemptions, first in, first out. */
typedef struct {
    Buffer indices;
    size_t taken;
} Level;

typedef struct {
    const Bounds *bounds;
    Buffer branches;
    Level current;
    Level next;
    int64_t preemptions;
    bool bound_reached;
    WordMap visited;
} Frontier;

bool is_contested(const Findings *findings, const LoggedStep *step) {
    return (step->kind == STEP_READ || step->kind == STEP_WRITE) &&
           (word_map_get(&findings->racing_sites, step->site) != 0 ||
            word_map_get(&findings->reaching_sites, step->site) != 0);
}

void findings_free(Findings *findings) {
    word_map_free(&findings->racing_sites);
    word_map_free(&findings->reaching_sites);
}

static void add_branch(Frontier *frontier, Level *level, Branch branch) {
    const size_t index = frontier->branches.length / sizeof branch;
    buffer_append(&frontier->branches, &branch, sizeof branch);
    buffer_append(&level->indices, &index, sizeof index);
}

static void frontier_free(Frontier *frontier) {
    buffer_free(&frontier->branches);
    buffer_free(&frontier->current.indices);
    buffer_free(&frontier->next.indices);
    word_map_free(&frontier->visited);
}

static void frontier_restart(Frontier *frontier, const Bounds *bounds) {
    frontier_free(frontier);
    *frontier = (Frontier){.bounds = bounds};
    add_branch(frontier, &frontier->current, (Branch){0});
}

/* Returns false when no branch is left. */
static bool take_branch(Frontier *frontier, size_t *index) {
    Level *level = &frontier->current;
    if (level->taken * sizeof(size_t) == level->indices.length) {
        buffer_free(&level->indices);
        *level = frontier->next;
        frontier->next = (Level){0};
        frontier->preemptions++;
    }
    if (level->indices.length == 0) {
        return false;
    }
    *index = ((const size_t *)(const void *)level->indices.bytes)[level->taken++];
    return true;
}

static const Branch *branch_at(const Frontier *frontier, size_t index) {
    return (const Branch *)(const void *)frontier->branches.bytes + index;
}

static void collect_turns(const Frontier *frontier, size_t index, Buffer *turns) {
    buffer_clear(turns);
    for (; index != 0; index = branch_at(frontier, index)->parent) {
        buffer_append(turns, &branch_at(frontier, index)->turn, sizeof(Turn));
    }
    Turn *items = (void *)turns->bytes;
    for (size_t low = 0, high = turns->length / sizeof(Turn); low + 1 < high; low++, high--) {
        const Turn turn = items[low];
        items[low] = items[high - 1];
        items[high - 1] = turn;
    }
}

static bool is_worth_preempting(const Findings *findings, const LoggedStep *step) {
    if (step->kind == STEP_READ || step->kind == STEP_WRITE) {
        return word_map_get(&findings->racing_sites, step->site) != 0;
    }
    return step->kind != STEP_YIELD;
}

static void add_alternatives(Frontier *frontier, size_t parent, uint32_t number,
                             const LoggedStep *step) {
    for (uint32_t ce = 0; ce < MAX_CES; ce++) {
        if (ce == step->ce || !ce_set_has(&step->choices, ce)) {
            continue;
        }
        if (step->preemptive && frontier->preemptions == frontier->bounds->preemptions) {
            frontier->bound_reached = true;
        } else {
            add_branch(frontier, step->preemptive ? &frontier->next : &frontier->current,
                       (Branch){parent, {number, ce}});
        }
    }
}

/* Levels are taken in order, so a state is first met with as few preemptions as can reach it. */
static void branch_out(Frontier *frontier, const Findings *findings, const StepLog *log,
                       size_t parent) {
    const uint32_t first = parent == 0 ? 0 : branch_at(frontier, parent)->turn.step + 1;
    for (uint32_t number = first; number < log->count; number++) {
        const LoggedStep *step = &log->steps[number];
        uint64_t key = step->state;
        for (size_t i = 0; i < COUNT_OF(step->choices.words); i++) {
            key = hash_combine(key, step->choices.words[i]);
        }
        if (word_map_get(&frontier->visited, key) != 0) {
            return;
        }
        word_map_set(&frontier->visited, key, 1);
        if (!step->preemptive || is_worth_preempting(findings, step)) {
            add_alternatives(frontier, parent, number, step);
        }
    }
}

static bool has_found_fault(const Trials *trials) {
    return trials->outcome_count > 0 && is_fault(&trials->outcomes[trials->outcome_count - 1]);
}

static bool try_another(Trials *trials, const Bounds *bounds, const Buffer *turns,
                        const RandomPriorities *random) {
    if (trials->runs == (uint64_t)bounds->most_runs ||
        (bounds->stop_at_fault && has_found_fault(trials)) || !trials_try(trials, turns, random)) {
        return false;
    }
    if (bounds->progress != NULL) {
        bounds->progress(trials);
    }
    return true;
}

void explore_exhaustively(Trials *trials, const Bounds *bounds, Findings *findings) {
    *findings = (Findings){.coverage = COVERED_SOME};
    Frontier frontier = {0};
    frontier_restart(&frontier, bounds);
    Buffer turns = {0};
    size_t index = 0;
    for (;;) {
        if (!take_branch(&frontier, &index)) {
            findings->coverage = frontier.bound_reached ? COVERED_TO_BOUND : COVERED_ALL;
            break;
        }
        collect_turns(&frontier, index, &turns);
        if (!try_another(trials, bounds, &turns, NULL)) {
            break;
        }
        if (find_races(trials->log, &findings->racing_sites, &findings->reaching_sites)) {
            frontier_restart(&frontier, bounds);
        } else {
            branch_out(&frontier, findings, trials->log, index);
        }
    }
    findings->preemptions_covered = frontier.preemptions - 1;
    buffer_free(&turns);
    frontier_free(&frontier);
}

void explore_randomly(Trials *trials, const Bounds *bounds, uint64_t seed, Findings *findings) {
    *findings = (Findings){.coverage = COVERED_SOME, .preemptions_covered = -1};
    const Buffer no_turns = {0};
    const uint64_t most_changes = bounds->preemptions < MOST_RANDOM_CHANGES
                                      ? (uint64_t)bounds->preemptions
                                      : MOST_RANDOM_CHANGES;
    RandomPriorities random = {.steps = 1};
    while (try_another(trials, bounds, &no_turns, trials->runs > 0 ? &random : NULL)) {
        find_races(trials->log, &findings->racing_sites, &findings->reaching_sites);
        random.seed = hash_combine(seed, trials->runs);
        random.changes = most_changes > 0 ? 1 + (uint32_t)(trials->runs % most_changes) : 0;
        random.steps = (uint32_t)trials->log->count + 1;
    }
    for (size_t i = 0; i < trials->outcome_count && trials->problem.status == STATUS_OK; i++) {
        trials_shorten(trials, i);
    }
}
