/* Each child waits on its CE's semaphore, and then runs its CEs as coroutines. Under a simulated
 * engine only CE 0 is released, and the others start when they first get the turn. */
#include "sim/supervisor/children.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/engine/engine.h"
#include "sim/host/coroutine.h"
#include "sim/host/signals.h"
#include "support/waiting.h"

static void run_ce(uint32_t id, void *argument) {
    const Children *children = argument;
    Ce *ce = sim_ce(children->sim, id);
    children->program(ce, children->argument);
    Problem problem;
    problem_set(&problem, STATUS_HOST, "internal error: the program of CE %u returned", ce->id);
    ce_stop(ce, &problem);
}

static _Noreturn void run_child(Children *children, uint32_t first_ce, uint32_t ce_count) {
    Sim *sim = children->sim;
    semaphore_wait(&sim->ces[first_ce].go);
    for (uint32_t id = first_ce; id < first_ce + ce_count; id++) {
        if (!coroutine_create(id, sim->stack_bytes, run_ce, children)) {
            Problem problem;
            problem_set(&problem, STATUS_HOST, "cannot map a stack for CE %u: %s", id,
                        strerror(errno));
            ce_stop(&sim->ces[first_ce].ce, &problem);
        }
    }
    coroutine_enter(first_ce);
}

bool children_fork(Children *children, Problem *problem) {
    const Sim *sim = children->sim;
    const uint32_t ces_each = sim->engine == ENGINE_SINGLE ? sim->ce_count : 1;
    for (uint32_t id = 0; id < sim->ce_count; id += ces_each) {
        const pid_t pid = fork_dependent_child();
        if (pid == 0) {
            run_child(children, id, ces_each);
        }
        if (pid < 0) {
            return problem_set(problem, STATUS_HOST, "cannot make an OS process for CE %u: %s", id,
                               strerror(errno));
        }
        children->pids[children->count++] = pid;
    }
    return true;
}

void children_release(const Children *children) {
    Sim *sim = children->sim;
    const uint32_t starters = sim->ops->runs_alone ? 1 : sim->ce_count;
    sim->started_ns = wall_ns();
    for (uint32_t id = 0; id < starters; id++) {
        sem_post(&sim->ces[id].go);
    }
}

static bool describe_death(uint32_t ce, int status, Problem *problem) {
    if (WIFSIGNALED(status)) {
        return problem_set(problem, STATUS_HOST,
                           "the OS process of CE %u was killed by signal %d (%s)", ce,
                           WTERMSIG(status), strsignal(WTERMSIG(status)));
    }
    return problem_set(problem, STATUS_HOST, "the OS process of CE %u exited with status %d", ce,
                       WEXITSTATUS(status));
}

bool children_check(Children *children, Problem *problem) {
    const Sim *sim = children->sim;
    for (uint32_t i = 0; i < children->count; i++) {
        int status = 0;
        if (children->pids[i] != 0 && waitpid(children->pids[i], &status, WNOHANG) > 0) {
            children->pids[i] = 0;
            const uint32_t ce = sim->engine == ENGINE_SINGLE ? sim->turn_holder : i;
            return atomic_load(&sim->stopped) || describe_death(ce, status, problem);
        }
    }
    return true;
}

void children_kill(Children *children) {
    for (uint32_t i = 0; i < children->count; i++) {
        if (children->pids[i] != 0) {
            kill(children->pids[i], SIGKILL);
        }
    }
    for (uint32_t i = 0; i < children->count; i++) {
        while (children->pids[i] != 0 && waitpid(children->pids[i], NULL, 0) < 0 &&
               errno == EINTR) {
        }
        children->pids[i] = 0;
    }
}
