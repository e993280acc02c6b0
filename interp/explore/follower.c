/* Each CE runs until it announces a step, and waits there. When all have done so, the follower
 * picks one: the CE that the schedule names for this step, or else the usual one. A hash of the
 * state shows when a CE is only spinning, so that another is picked. */
#include "interp/explore/follower.h"

#include <inttypes.h>
#include <stdlib.h>

#include "interp/explore/state_hash.h"
#include "interp/explore/step_log.h"
#include "interp/runtime/spinning.h"
#include "support/memory.h"

enum {
    /* A CE that has taken this many steps in a row gives way, in case it waits for another. */
    MAX_STREAK = 2000,
    STEPS_PER_YIELD = 100,
    /* When every CE has stepped this often from one state, the run counts as deadlocked. */
    MAX_TRIES = 32,
    /* A CE that touches nothing shared takes a STEP_YIELD after about this many calls. */
    CALLS_PER_TURN = 20000,
    NO_CE = MAX_CES,
};

struct Follower {
    Observer observer; /* First, so that a callback can get from it to the follower. */
    Runtime *runtime;
    Buffer turns;
    size_t next_turn;
    Search search;
    uint64_t priorities[MAX_CES];

    bool waiting[MAX_CES]; /* At the step that it has announced. */
    Step steps[MAX_CES];
    uint32_t step_count;
    uint32_t last_ce;
    uint32_t streak;
    StateHash hasher;
    WordMap tries; /* How often each CE has stepped from each state. */
};

/* The choice of one step. */
typedef struct {
    uint64_t state;
    CeSet fresh; /* The CEs that have not stepped from this state before. */
    uint32_t usual;
    bool preemptive;
    bool stuck; /* Every CE only spins. */
} Choice;

static void note_step(Observer *self, Context *cx, Step step) {
    const Worker *worker = context_worker(cx);
    Follower *follower = (Follower *)self;
    state_hash_announce(&follower->hasher, worker);
    /* If a new process gets a CE at once, it does not matter who else is making one. */
    if (step.kind == STEP_JOINING ||
        (step.kind == STEP_CREATION && worker->runtime->idle_count > 0)) {
        state_hash_step(&follower->hasher, worker, step);
        return;
    }
    follower->waiting[cx->ce->id] = true;
    follower->steps[cx->ce->id] = step;
}

static uint32_t ce_count(const Follower *follower) {
    return (uint32_t)follower->runtime->world.machine->hardware.processors;
}

static uint64_t tries_of(const Follower *follower, uint64_t state, uint32_t id) {
    return word_map_get(&follower->tries, hash_combine(state, id));
}

/* Finds the usual CE: the one that has stepped least often from this state, preferring the one
 * that stepped last. A CE that is back in a state that it has left before is spinning, so this
 * lets the others go first, and in time reaches every state that can be reached. */
static Choice survey(const Follower *follower, const CeSet *able) {
    Choice choice = {.state = state_hash_value(&follower->hasher, able), .usual = NO_CE};
    const uint32_t count = ce_count(follower);
    const uint32_t last = follower->last_ce;
    const uint32_t first = follower->streak < MAX_STREAK ? last : last + 1;
    uint64_t fewest = UINT64_MAX;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t id = (first + i) % count;
        const uint64_t tries = ce_set_has(able, id) ? tries_of(follower, choice.state, id) : fewest;
        if (ce_set_has(able, id) && tries == 0) {
            ce_set_add(&choice.fresh, id);
        }
        if (tries < fewest) {
            fewest = tries;
            choice.usual = id;
        }
    }
    choice.preemptive = ce_set_has(&choice.fresh, last);
    choice.stuck = fewest >= MAX_TRIES;
    return choice;
}

static uint32_t choose_by_priority(Follower *follower, const Choice *choice) {
    const RandomPriorities *random = follower->search.random;
    bool demote = follower->streak >= MAX_STREAK;
    for (uint32_t i = 0; i < random->changes; i++) {
        demote |= hash_combine(~random->seed, i) % random->steps == follower->step_count;
    }
    if (demote) {
        follower->priorities[follower->last_ce] = MAX_STEPS - follower->step_count;
    }
    uint32_t best = choice->usual;
    for (uint32_t id = 0; id < ce_count(follower); id++) {
        if (ce_set_has(&choice->fresh, id) &&
            follower->priorities[id] > follower->priorities[best]) {
            best = id;
        }
    }
    return best;
}

static uint32_t choose_by_schedule(Follower *follower, const Choice *choice) {
    const Turn *turns = (const void *)follower->turns.bytes;
    if (follower->next_turn == follower->turns.length / sizeof(Turn) ||
        turns[follower->next_turn].step != follower->step_count) {
        return choice->usual;
    }
    return turns[follower->next_turn++].ce;
}

static void take_step(Follower *follower, const Choice *choice, uint32_t id) {
    const Worker *worker = follower->runtime->workers[id];
    const Step step = follower->steps[id];
    StepLog *log = follower->search.log;
    if (log != NULL) {
        LoggedStep *logged = log_step(log, worker, step);
        logged->state = hash_combine(choice->state, follower->last_ce);
        logged->choices = choice->fresh;
        logged->usual_ce = choice->usual;
        logged->preemptive = choice->preemptive;
        log->hurried |= choice->preemptive && choice->usual != follower->last_ce;
    }
    word_map_set(&follower->tries, hash_combine(choice->state, id),
                 tries_of(follower, choice->state, id) + 1);
    state_hash_step(&follower->hasher, worker, step);
    follower->streak = id == follower->last_ce ? follower->streak : 0;
    follower->streak += step.kind == STEP_YIELD ? STEPS_PER_YIELD : 1;
    follower->waiting[id] = false;
    follower->last_ce = id;
    follower->step_count++;
}

static uint32_t decide(Follower *follower, Ce *caller, const CeSet *able) {
    Problem problem;
    const Choice choice = survey(follower, able);
    /* Ending the run asks for the turn again, which the caller must then get. */
    const bool caller_waits = follower->waiting[caller->id];
    follower->waiting[caller->id] = false;
    if (choice.stuck && follower->runtime->first_alarm != NULL) {
        follower->runtime->skips_to_alarm = true;
        ce_interrupt(caller, worker_ce(follower->runtime->workers[choice.usual]));
    } else if (choice.stuck) {
        describe_endless_spinning(follower->runtime, &problem);
        ce_stop(caller, &problem);
    }
    if (follower->step_count == MAX_STEPS) {
        problem_set(&problem, STATUS_LIMIT, "the run has not ended after %d steps", MAX_STEPS);
        ce_stop(caller, &problem);
    }
    const uint32_t id = follower->search.random != NULL ? choose_by_priority(follower, &choice)
                                                        : choose_by_schedule(follower, &choice);
    if (!ce_set_has(able, id)) {
        problem_set(&problem, STATUS_USAGE,
                    "the schedule does not fit this program and machine: CE %" PRIu32
                    " has nothing to do at step %" PRIu32,
                    id, follower->step_count);
        ce_stop(caller, &problem);
    }
    follower->waiting[caller->id] = caller_waits;
    take_step(follower, &choice, id);
    return id;
}

/* There is a choice only once every CE that can act has come to a step. Until then they find work,
 * collect and compute in a fixed order, which no program can see. */
static uint32_t choose(void *self, Ce *caller, const CeSet *able) {
    Follower *follower = self;
    if (ce_set_has(able, caller->id) && !follower->waiting[caller->id]) {
        return caller->id;
    }
    for (uint32_t id = 0; id < ce_count(follower); id++) {
        if (ce_set_has(able, id) && !follower->waiting[id]) {
            return id;
        }
    }
    return decide(follower, caller, able);
}

Follower *follower_create(Sim *sim, Runtime *runtime, const char *schedule, const Search *search,
                          Problem *problem) {
    Follower *follower = must_allocate(1, sizeof *follower);
    if (!schedule_parse(schedule, &follower->turns, problem)) {
        follower_free(follower);
        return NULL;
    }
    follower->runtime = runtime;
    follower->hasher.runtime = runtime;
    if (search != NULL) {
        follower->search = *search;
    }
    for (uint32_t id = 0; search != NULL && search->random != NULL && id < MAX_CES; id++) {
        follower->priorities[id] = MAX_STEPS + 1 + (hash_combine(search->random->seed, id) >> 1);
    }
    follower->observer.on_step = note_step;
    world_add_observer(&runtime->world, &follower->observer);
    runtime->world.follows_schedule = true;
    const Machine *machine = runtime->world.machine;
    const Cycles call = machine->cost_call + machine->cost_library_step +
                        machine->cost_step_references * machine->hardware.memory_latency;
    sim_set_turn_chooser(sim, (TurnChooser){choose, follower, CALLS_PER_TURN * call});
    return follower;
}

/* The hash maps need no freeing: they are filled only in the CEs' OS process, which has exited. */
void follower_free(Follower *follower) {
    if (follower != NULL) {
        buffer_free(&follower->turns);
        free(follower);
    }
}
