#include "interp/explore/follower.h"

#include <inttypes.h>
#include <stdlib.h>

#include "interp/explore/state_hash.h"
#include "interp/explore/step_log.h"
#include "interp/runtime/positions.h"
#include "support/memory.h"

enum {
    /* A CE that has taken this many steps in a row gives way, in case it waits for another. */
    PATIENCE = 2000,
    STEPS_PER_YIELD = 100,
    /* Once every CE has been tried this often from one state, no way out of it is believed in. */
    MOST_TRIES = 32,
    /* A CE that touches nothing shared takes a STEP_YIELD after about this many calls. */
    CALLS_PER_TURN = 20000,
    NO_CE = MAX_CES,
};

struct Conductor {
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
    Fingerprint print;
    WordMap tries; /* How often each CE has stepped from each state. */
};

/* The choice of one step. */
typedef struct {
    uint64_t state;
    CeSet fresh; /* The CEs that have not stepped from this state before. */
    uint32_t usual;
    bool preemptive;
} Choice;

void announce_step(Context *cx, Step step) {
    const Worker *worker = context_worker(cx);
    Conductor *conductor = worker->runtime->conductor;
    fingerprint_announce(&conductor->print, worker);
    if (step.kind == STEP_CREATION && worker->runtime->idle_count > 0) {
        /* The new process gets a CE at once, so it does not matter who else is making one. */
        fingerprint_step(&conductor->print, worker, step);
        return;
    }
    conductor->waiting[cx->ce->id] = true;
    conductor->steps[cx->ce->id] = step;
}

static uint32_t ce_count(const Conductor *conductor) {
    return (uint32_t)conductor->runtime->world.machine->hardware.processors;
}

_Noreturn static void stop_for_spinning(const Conductor *conductor, Ce *caller, const CeSet *able) {
    Buffer text = {0};
    buffer_append_text(&text, "deadlock: every process that can run is in a loop that none leaves");
    for (uint32_t id = 0; id < ce_count(conductor); id++) {
        if (ce_set_has(able, id)) {
            const Process *process = conductor->runtime->workers[id]->process;
            buffer_append_text(&text, "\n  ");
            format_position(&text, process_position(process),
                            conductor->runtime->world.surroundings.name);
            buffer_append_text(&text, ": ");
            describe_process(&text, process->id, process->kind, process->made_at);
            buffer_append_text(&text, " spins");
        }
    }
    Problem problem;
    problem_set(&problem, STATUS_DEADLOCK, "%s", buffer_text(&text));
    buffer_free(&text);
    ce_stop(caller, &problem);
}

static uint64_t tries_of(const Conductor *conductor, uint64_t state, uint32_t id) {
    return word_map_get(&conductor->tries, hash_combine(state, id));
}

/* A CE that is back in a state that it has stepped from is spinning, so others go first. Taking the
 * least tried one comes in time to every state that can be reached. */
static Choice survey(const Conductor *conductor, const CeSet *able) {
    Choice choice = {.state = fingerprint_state(&conductor->print, able), .usual = NO_CE};
    const uint32_t count = ce_count(conductor);
    const uint32_t last = conductor->last_ce;
    const uint32_t first = conductor->streak < PATIENCE ? last : last + 1;
    uint64_t fewest = UINT64_MAX;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t id = (first + i) % count;
        const uint64_t tries =
            ce_set_has(able, id) ? tries_of(conductor, choice.state, id) : fewest;
        if (ce_set_has(able, id) && tries == 0) {
            ce_set_add(&choice.fresh, id);
        }
        if (tries < fewest) {
            fewest = tries;
            choice.usual = id;
        }
    }
    choice.preemptive = ce_set_has(&choice.fresh, last);
    if (fewest >= MOST_TRIES) {
        choice.usual = NO_CE;
    }
    return choice;
}

static uint32_t choose_by_priority(Conductor *conductor, const Choice *choice) {
    const RandomPriorities *random = conductor->search.random;
    bool demote = conductor->streak >= PATIENCE;
    for (uint32_t i = 0; i < random->changes; i++) {
        demote |= hash_combine(~random->seed, i) % random->steps == conductor->step_count;
    }
    if (demote) {
        conductor->priorities[conductor->last_ce] = MOST_STEPS - conductor->step_count;
    }
    uint32_t best = choice->usual;
    for (uint32_t id = 0; id < ce_count(conductor); id++) {
        if (ce_set_has(&choice->fresh, id) &&
            conductor->priorities[id] > conductor->priorities[best]) {
            best = id;
        }
    }
    return best;
}

static uint32_t choose_by_schedule(Conductor *conductor, const Choice *choice) {
    const Turn *turns = (const void *)conductor->turns.bytes;
    if (conductor->next_turn == conductor->turns.length / sizeof(Turn) ||
        turns[conductor->next_turn].step != conductor->step_count) {
        return choice->usual;
    }
    return turns[conductor->next_turn++].ce;
}

static void take_step(Conductor *conductor, const Choice *choice, uint32_t id) {
    const Worker *worker = conductor->runtime->workers[id];
    const Step step = conductor->steps[id];
    StepLog *log = conductor->search.log;
    if (log != NULL) {
        LoggedStep *logged = log_step(log, worker, step);
        logged->state = hash_combine(choice->state, conductor->last_ce);
        logged->choices = choice->fresh;
        logged->usual_ce = choice->usual;
        logged->preemptive = choice->preemptive;
        log->hurried |= choice->preemptive && choice->usual != conductor->last_ce;
    }
    word_map_set(&conductor->tries, hash_combine(choice->state, id),
                 tries_of(conductor, choice->state, id) + 1);
    fingerprint_step(&conductor->print, worker, step);
    conductor->streak = id == conductor->last_ce ? conductor->streak : 0;
    conductor->streak += step.kind == STEP_YIELD ? STEPS_PER_YIELD : 1;
    conductor->waiting[id] = false;
    conductor->last_ce = id;
    conductor->step_count++;
}

static uint32_t decide(Conductor *conductor, Ce *caller, const CeSet *able) {
    Problem problem;
    const Choice choice = survey(conductor, able);
    /* Ending the run asks for the turn again, which the caller must then get. */
    const bool caller_waits = conductor->waiting[caller->id];
    conductor->waiting[caller->id] = false;
    if (choice.usual == NO_CE) {
        stop_for_spinning(conductor, caller, able);
    }
    if (conductor->step_count == MOST_STEPS) {
        problem_set(&problem, STATUS_LIMIT, "the run has not ended after %d steps", MOST_STEPS);
        ce_stop(caller, &problem);
    }
    const uint32_t id = conductor->search.random != NULL ? choose_by_priority(conductor, &choice)
                                                         : choose_by_schedule(conductor, &choice);
    if (!ce_set_has(able, id)) {
        problem_set(&problem, STATUS_USAGE,
                    "the schedule does not fit this program and machine: CE %" PRIu32
                    " has nothing to do at step %" PRIu32,
                    id, conductor->step_count);
        ce_stop(caller, &problem);
    }
    conductor->waiting[caller->id] = caller_waits;
    take_step(conductor, &choice, id);
    return id;
}

/* There is a choice only once every CE that can act has come to a step. Until then they find work,
 * collect and compute in a fixed order, which no program can see. */
static uint32_t choose(void *self, Ce *caller, const CeSet *able) {
    Conductor *conductor = self;
    if (ce_set_has(able, caller->id) && !conductor->waiting[caller->id]) {
        return caller->id;
    }
    for (uint32_t id = 0; id < ce_count(conductor); id++) {
        if (ce_set_has(able, id) && !conductor->waiting[id]) {
            return id;
        }
    }
    return decide(conductor, caller, able);
}

Conductor *conductor_create(Sim *sim, Runtime *runtime, const char *schedule, const Search *search,
                            Problem *problem) {
    Conductor *conductor = must_allocate(1, sizeof *conductor);
    if (!schedule_parse(schedule, &conductor->turns, problem)) {
        conductor_free(conductor);
        return NULL;
    }
    conductor->runtime = runtime;
    conductor->print.runtime = runtime;
    if (search != NULL) {
        conductor->search = *search;
    }
    for (uint32_t id = 0; search != NULL && search->random != NULL && id < MAX_CES; id++) {
        conductor->priorities[id] = MOST_STEPS + 1 + (hash_combine(search->random->seed, id) >> 1);
    }
    runtime->conductor = conductor;
    runtime->world.scheduled = true;
    const Machine *machine = runtime->world.machine;
    const Cycles call = machine->cost_call + machine->cost_library_step +
                        machine->cost_step_references * machine->hardware.memory_latency;
    sim_direct(sim, (Director){choose, conductor, CALLS_PER_TURN * call});
    return conductor;
}

/* The rest of what it holds is allocated by the run's own OS process. */
void conductor_free(Conductor *conductor) {
    if (conductor != NULL) {
        buffer_free(&conductor->turns);
        free(conductor);
    }
}
