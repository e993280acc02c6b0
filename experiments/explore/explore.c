/* The schedules form a tree. The root is the default schedule, and a child adds one turn after the
 * last turn of its parent. Running a schedule logs every step at which another CE could have gone
 * instead, and each such choice becomes a child. Branches are run in order of their number of
 * preemptions, and among equals in the order in which they were found. */
#include "experiments/explore/explore.h"

#include "experiments/explore/conflicts.h"
#include "support/memory.h"

enum {
    MAX_RANDOM_CHANGES = 16
};

/* A schedule: that of `parent`, and one more turn. The root, at index 0, has no turn. */
typedef struct {
    size_t parent;
    Turn turn;
    int64_t preemptions;
} Branch;

typedef struct {
    const Bounds *bounds;
    Buffer branches;
    int64_t preemptions; /* The branches with so many are being run, */
    size_t next;         /* and those before this index are done. */
    bool bound_reached;  /* Some branch was left out for having too many. */
    WordMap visited;     /* Hashes of states. */
} Tree;

bool is_contested(const Findings *findings, const LoggedStep *step) {
    return (step->kind == STEP_READ || step->kind == STEP_WRITE) &&
           (word_map_get(&findings->racing_sites, step->site) != 0 ||
            word_map_get(&findings->later_sites, step->site) != 0);
}

void findings_free(Findings *findings) {
    word_map_free(&findings->racing_sites);
    word_map_free(&findings->later_sites);
}

static void tree_free(Tree *tree) {
    buffer_free(&tree->branches);
    word_map_free(&tree->visited);
}

static void tree_restart(Tree *tree, const Bounds *bounds) {
    tree_free(tree);
    *tree = (Tree){.bounds = bounds};
    buffer_append(&tree->branches, &(Branch){0}, sizeof(Branch));
}

static const Branch *branch_at(const Tree *tree, size_t index) {
    return (const Branch *)(const void *)tree->branches.bytes + index;
}

/* Finds the next branch with the current number of preemptions. */
static bool next_in_level(Tree *tree, size_t *index) {
    while (tree->next < tree->branches.length / sizeof(Branch)) {
        *index = tree->next++;
        if (branch_at(tree, *index)->preemptions == tree->preemptions) {
            return true;
        }
    }
    return false;
}

/* Returns false when no branch is left, which is when a new level is empty. */
static bool take_branch(Tree *tree, size_t *index) {
    if (next_in_level(tree, index)) {
        return true;
    }
    tree->preemptions++;
    tree->next = 0;
    return next_in_level(tree, index);
}

static void append_turns(const Tree *tree, size_t index, Buffer *turns) {
    if (index != 0) {
        append_turns(tree, branch_at(tree, index)->parent, turns);
        buffer_append(turns, &branch_at(tree, index)->turn, sizeof(Turn));
    }
}

static bool is_worth_preempting(const Findings *findings, const LoggedStep *step) {
    if (step->kind == STEP_READ || step->kind == STEP_WRITE) {
        return word_map_get(&findings->racing_sites, step->site) != 0;
    }
    return step->kind != STEP_YIELD;
}

static void add_alternatives(Tree *tree, size_t parent, uint32_t number, const LoggedStep *step) {
    for (uint32_t ce = 0; ce < MAX_CES; ce++) {
        if (ce == step->ce || !ce_set_has(&step->choices, ce)) {
            continue;
        }
        if (step->preemptive && tree->preemptions == tree->bounds->preemptions) {
            tree->bound_reached = true;
        } else {
            const Branch branch = {parent, {number, ce}, tree->preemptions + step->preemptive};
            buffer_append(&tree->branches, &branch, sizeof branch);
        }
    }
}

/* Adds the children of the branch that has just run, up to the first state that was seen before.
 * Nothing is lost there, because the earlier visit had no more preemptions than this one. */
static void branch_out(Tree *tree, const Findings *findings, const StepLog *log, size_t parent) {
    const uint32_t first = parent == 0 ? 0 : branch_at(tree, parent)->turn.step + 1;
    for (uint32_t number = first; number < log->count; number++) {
        const LoggedStep *step = &log->steps[number];
        uint64_t key = step->state;
        for (size_t i = 0; i < COUNT_OF(step->choices.words); i++) {
            key = hash_combine(key, step->choices.words[i]);
        }
        if (word_map_get(&tree->visited, key) != 0) {
            return;
        }
        word_map_set(&tree->visited, key, 1);
        if (!step->preemptive || is_worth_preempting(findings, step)) {
            add_alternatives(tree, parent, number, step);
        }
    }
}

static bool try_another(Trials *trials, const Bounds *bounds, const Buffer *turns,
                        const RandomPriorities *random) {
    if (trials->runs == (uint64_t)bounds->max_runs ||
        (bounds->stop_at_fault && trials->fault_count > 0) || !trials_try(trials, turns, random)) {
        return false;
    }
    if (bounds->progress != NULL) {
        bounds->progress(trials);
    }
    return true;
}

void explore_exhaustively(Trials *trials, const Bounds *bounds, Findings *findings) {
    *findings = (Findings){.coverage = COVERED_SOME};
    Tree tree = {0};
    tree_restart(&tree, bounds);
    Buffer turns = {0};
    size_t index = 0;
    for (;;) {
        if (!take_branch(&tree, &index)) {
            findings->coverage = tree.bound_reached ? COVERED_TO_BOUND : COVERED_ALL;
            break;
        }
        buffer_clear(&turns);
        append_turns(&tree, index, &turns);
        if (!try_another(trials, bounds, &turns, NULL)) {
            break;
        }
        if (find_races(trials->log, &findings->racing_sites, &findings->later_sites)) {
            tree_restart(&tree, bounds);
        } else {
            branch_out(&tree, findings, trials->log, index);
        }
    }
    findings->preemptions_covered = tree.preemptions - 1;
    buffer_free(&turns);
    tree_free(&tree);
}

/* The first run follows the default schedule. The length of each run tells the next one over how
 * many steps to spread its changes of priority. */
void explore_randomly(Trials *trials, const Bounds *bounds, uint64_t seed, Findings *findings) {
    *findings = (Findings){.coverage = COVERED_SOME, .preemptions_covered = -1};
    const Buffer no_turns = {0};
    const uint64_t max_changes = bounds->preemptions < MAX_RANDOM_CHANGES
                                     ? (uint64_t)bounds->preemptions
                                     : MAX_RANDOM_CHANGES;
    RandomPriorities random = {.steps = 1};
    while (try_another(trials, bounds, &no_turns, trials->runs > 0 ? &random : NULL)) {
        find_races(trials->log, &findings->racing_sites, &findings->later_sites);
        random.seed = hash_combine(seed, trials->runs);
        random.changes = max_changes > 0 ? 1 + (uint32_t)(trials->runs % max_changes) : 0;
        random.steps = (uint32_t)trials->log->count + 1;
    }
    for (size_t i = 0; i < trials->outcome_count && trials->problem.status == STATUS_OK; i++) {
        trials_shorten(trials, i);
    }
}
