/* The timing of locks and flags. Exclusion itself comes from the ordered operation around them.
 *
 * A pass is timed whole when its CE arrives, so CEs get a lock in order of arrival. The crowd that
 * a CE finds stands for the crowd at its hand-over: in any queue, the lengths that arrivals find
 * and that departures leave are the same numbers. docs/machines.md explains each algorithm. */
#include "sim/engine/state.h"
#include "sim/memory/traffic.h"

/* The steps that the algorithms are made of. */
typedef struct {
    Cycles atomic;   /* A test-and-set, or a swap. It must fetch the word. */
    Cycles transfer; /* Reading or writing a word that another CE wrote last. */
    Cycles own;      /* Writing a word that this CE wrote last. */
} Steps;

/* What a CE finds at a lock that is taken. */
typedef struct {
    Cycles wait;    /* Until the release. */
    Cycles waiters; /* Itself among them. */
    Cycles hold;
} Crowd;

/* What that costs it. */
typedef struct {
    Cycles delay;    /* Beyond the wait. */
    Cycles accesses; /* Its load on the memory system, spread over the whole time. */
    Cycles joining;  /* How long it keeps memory busy as it arrives, */
    Cycles handing;  /* and as the lock reaches it. */
} Spin;

/* The memory cycles around the critical section. */
typedef struct {
    Cycles acquire;
    Cycles release;
} Pass;

static Steps steps_of(const Hardware *hardware) {
    const Cycles transfer = memory_lock_transfer_cycles(hardware);
    return (Steps){
        .atomic =
            cycles_max(hardware->memory_test_and_set, has_private_caches(hardware) ? transfer : 0),
        .transfer = transfer,
        .own = memory_reference_cycles(hardware),
    };
}

/* How many accesses keep the path to a word busy for this long. */
static Cycles as_accesses(Steps steps, Cycles busy) {
    return busy / cycles_max(steps.transfer, 1);
}

/* The lock's word serves one CE at a time, so those that spin without pause share its time. */
static Cycles ceaseless_accesses(Steps steps, Crowd crowd, Cycles delay) {
    return as_accesses(steps, (crowd.wait + delay) / crowd.waiters);
}

/* The releasing store queues behind one failing test-and-set of each spinner. */
static Spin spin_tas(Steps steps, Crowd crowd) {
    const Cycles delay = crowd.waiters * steps.atomic;
    return (Spin){.delay = delay, .accesses = ceaseless_accesses(steps, crowd, delay)};
}

/* At a release every waiter reads the word again. The winner's test-and-set comes after half of
 * the others' reads; those saw the lock free, and their test-and-sets fail during the hold. */
static Spin spin_ttas(const Hardware *hardware, Steps steps, Crowd crowd) {
    const Cycles others = crowd.waiters - 1;
    const Cycles burst = others * steps.atomic / 2;
    const Cycles delay = others * steps.transfer / 2 + cycles_max(burst - crowd.hold, 0);
    if (!has_private_caches(hardware)) {
        /* The reads never stop, so the releasing store queues behind them too. */
        const Cycles longer = delay + crowd.waiters * steps.transfer;
        return (Spin){.delay = longer, .accesses = ceaseless_accesses(steps, crowd, longer)};
    }
    /* Each hand-over that it sees invalidates its copy twice. */
    return (Spin){.delay = delay, .accesses = 2 * crowd.waiters + as_accesses(steps, burst)};
}

/* The CE tries, pauses and doubles its pause, until a try falls after the release. */
static Spin spin_backoff(const Hardware *hardware, Steps steps, Crowd crowd) {
    const Cycles cap = hardware->lock_backoff_cap;
    Cycles pause = cycles_min(hardware->lock_backoff_base, cap);
    Cycles next_try = steps.atomic + pause;
    Cycles failures = 1;
    while (next_try < crowd.wait && pause < cap) {
        pause = cycles_min(2 * pause, cap);
        next_try += steps.atomic + pause;
        failures++;
    }
    const Cycles period = steps.atomic + pause;
    const Cycles at_cap = (cycles_max(crowd.wait - next_try, 0) + period - 1) / period;
    next_try += at_cap * period;
    failures += at_cap;

    /* The lock lies idle until any one waiter tries. The release meets only tries under way. */
    const Cycles idle = (next_try - crowd.wait) / crowd.waiters;
    const Cycles delay = idle + crowd.waiters * steps.atomic * steps.atomic / period;
    return (Spin){.delay = delay,
                  .accesses = cycles_min(as_accesses(steps, failures * steps.atomic),
                                         ceaseless_accesses(steps, crowd, delay))};
}

/* The CE joins the queue and links itself in while it waits. Then the holder writes to the word
 * that it alone spins on. Its acquire step is thereby over, but for reading that word. */
static Spin spin_queue(const Hardware *hardware, Steps steps, Crowd crowd) {
    const Cycles joining = steps.own + steps.atomic + steps.transfer;
    return (Spin){
        .delay = cycles_max(joining - crowd.wait, 0) + steps.transfer,
        /* Without a cache of its own, it has to read that word again and again. */
        .accesses = has_private_caches(hardware) ? 0 : as_accesses(steps, crowd.wait),
        .joining = joining,
        .handing = 2 * steps.transfer,
    };
}

static Spin spin_in(const Hardware *hardware, Steps steps, Crowd crowd) {
    switch (hardware->lock_algorithm) {
    case LOCK_TTAS:
        return spin_ttas(hardware, steps, crowd);
    case LOCK_BACKOFF:
        return spin_backoff(hardware, steps, crowd);
    case LOCK_QUEUE:
        return spin_queue(hardware, steps, crowd);
    case LOCK_TAS:
        break;
    }
    return spin_tas(steps, crowd);
}

/* `cached` says that no other CE has had the lock since this one. */
static Pass pass_of(const Hardware *hardware, Steps steps, bool waited, bool cached) {
    if (cached && has_private_caches(hardware)) {
        steps.atomic = hardware->memory_test_and_set;
        steps.transfer = steps.own;
    }
    switch (hardware->lock_algorithm) {
    case LOCK_TTAS:
        return (Pass){steps.transfer + steps.atomic, steps.own};
    case LOCK_QUEUE:
        /* With nobody behind it, the holder needs a compare-and-swap to empty the queue. */
        return waited ? (Pass){steps.transfer, steps.own}
                      : (Pass){steps.own + steps.atomic, hardware->memory_test_and_set};
    case LOCK_TAS:
    case LOCK_BACKOFF:
        break;
    }
    return (Pass){steps.atomic, steps.own};
}

/* How many CEs are spinning, the newcomer among them, when the lock is `wait` cycles from free. */
static Cycles count_waiters(const Sim *sim, const SimLock *lock, Cycles wait) {
    const Cycles passes_ahead = (wait + lock->last_pass - 1) / lock->last_pass;
    const Cycles at_most = cycles_min((Cycles)lock->waiters + 1, (Cycles)sim->ce_count - 1);
    return cycles_max(cycles_min(passes_ahead, at_most), 1);
}

static void add_traffic(Ce *ce, Cycles from, Cycles length, Cycles accesses) {
    if (accesses > 0) {
        memory_add_traffic(ce, from, from + length, (uint64_t)accesses);
    }
}

Cycles ce_pass_lock(Ce *ce, SimLock *lock, Cycles hold) {
    Sim *sim = ce->sim;
    const Steps steps = steps_of(&sim->hardware);
    sim->lock_passes++;
    if (ce->native || steps.atomic + steps.own + hold == 0) {
        return 0;
    }
    Crowd crowd = {.wait = cycles_max(lock->free_at - ce->clock, 0), .hold = hold};
    Spin spin = {0};
    if (crowd.wait > 0) {
        crowd.waiters = count_waiters(sim, lock, crowd.wait);
        spin = spin_in(&sim->hardware, steps, crowd);
        const Cycles granted = ce->clock + crowd.wait + spin.delay;
        add_traffic(ce, ce->clock, granted - ce->clock, spin.accesses);
        add_traffic(ce, ce->clock, spin.joining, as_accesses(steps, spin.joining));
        add_traffic(ce, granted - steps.transfer, spin.handing, as_accesses(steps, spin.handing));
    }
    const bool cached = lock->last_pass == 0 || lock->last_ce == ce->id;
    const Pass pass = pass_of(&sim->hardware, steps, crowd.wait > 0, cached);
    const Cycles spun = crowd.wait + spin.delay;
    const Cycles memory = pass.acquire + pass.release;
    ce_charge(ce, ACTIVITY_SPIN, spun);
    ce_charge(ce, ACTIVITY_MEMORY, memory);
    ce_charge(ce, ACTIVITY_OVERHEAD, hold);
    lock->free_at = ce->clock;
    lock->last_pass = (uint32_t)cycles_min(cycles_max(spin.delay + memory + hold, 1), UINT32_MAX);
    lock->waiters = (uint16_t)crowd.waiters;
    lock->last_ce = (uint16_t)ce->id;
    sim->lock_wait_cycles += spun;
    return spun;
}

void ce_count_wait(Ce *ce, Guards guards, Cycles cycles) {
    ce->sim->lock_waits[guards] += cycles;
}

static void occupy_flag(Ce *ce, SimFlag *flag, Cycles price) {
    if (ce->native || price == 0) {
        return;
    }
    const Cycles wait = cycles_max(flag->busy_until - ce->clock, 0);
    ce_charge(ce, ACTIVITY_SPIN, wait);
    ce_count_wait(ce, GUARDS_FLAG, wait);
    const Cycles accesses = cycles_max(as_accesses(steps_of(&ce->sim->hardware), price), 1);
    add_traffic(ce, ce->clock, price, accesses);
    ce_charge(ce, ACTIVITY_MEMORY, price);
    flag->busy_until = ce->clock;
}

/* A CE that tries again this soon after a failure has only been going round a loop. */
enum {
    MOST_CALLS_IN_RETRY = 32
};

bool ce_test_and_set(Ce *ce, SimFlag *flag) {
    const Hardware *hardware = &ce->sim->hardware;
    CeState *state = &ce->sim->ces[ce->id];
    const Cycles price = steps_of(hardware).atomic;
    const Cycles pause = ce->clock - state->last_try_at;
    if (state->last_try_failed && !ce->native) {
        const bool looping = pause <= MOST_CALLS_IN_RETRY * ce->sim->step_cycles;
        ce_count_wait(ce, GUARDS_FLAG, looping ? price + pause : price);
    }
    occupy_flag(ce, flag, price);
    const bool was_set = flag->set;
    state->last_try_at = ce->clock;
    state->last_try_failed = was_set;
    flag->set = true;
    return was_set;
}

void ce_clear_flag(Ce *ce, SimFlag *flag) {
    occupy_flag(ce, flag, memory_lock_transfer_cycles(&ce->sim->hardware));
    flag->set = false;
}
