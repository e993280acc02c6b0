/* The handler only sets atomic flags and posts a semaphore, both of which are safe in a handler. */
#include "sim/host/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "support/memory.h"

static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP};

static struct sigaction saved_actions[COUNT_OF(ending_signals)];
static struct sigaction saved_child_action;
static sem_t *attention_wanted;
static atomic_int first_caught;
static atomic_bool taking_breaks;
static atomic_bool break_caught;

static void note_signal(int number) {
    int none = 0;
    if (number == SIGINT && atomic_load(&taking_breaks)) {
        atomic_store(&break_caught, true);
    } else {
        atomic_compare_exchange_strong(&first_caught, &none, number);
    }
    sem_post(attention_wanted);
}

static void set_handlers(void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        if (saved_actions[i].sa_handler != SIG_IGN) {
            sigaction(ending_signals[i], &action, NULL);
        }
    }
}

void signals_catch(sem_t *attention, bool breaks) {
    atomic_store(&taking_breaks, breaks);
    atomic_store(&break_caught, false);
    attention_wanted = attention;
    atomic_store(&first_caught, 0);
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], NULL, &saved_actions[i]);
    }
    set_handlers(note_signal);
    /* Were SIGCHLD ignored, the kernel would not say how a CE died. */
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &saved_child_action);
}

void signals_restore(void) {
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], &saved_actions[i], NULL);
    }
    sigaction(SIGCHLD, &saved_child_action, NULL);
}

int signals_caught(void) {
    return atomic_load(&first_caught);
}

bool signals_take_break(void) {
    return atomic_exchange(&break_caught, false);
}

pid_t fork_dependent_child(void) {
    const pid_t parent = getpid();
    /* Signals wait until the child has dropped the parent's handlers. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) {
            raise(SIGKILL); /* The parent died before the prctl took effect. */
        }
        set_handlers(SIG_DFL);
        if (atomic_load(&taking_breaks)) {
            signal(SIGINT, SIG_IGN);
        }
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return child;
}

void die_by_signal(int number) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, number);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &signals, NULL);
    raise(number);
}
