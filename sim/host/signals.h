/* SIGINT, SIGTERM and SIGHUP during a run. One that was being ignored, as under nohup, stays so. */
#pragma once

#include <semaphore.h>
#include <stdbool.h>
#include <sys/types.h>

/* Until signals_restore, such a signal is noted and posts `attention`. With `breaks`, SIGINT is
 * noted apart from the others, and children ignore it. */
void signals_catch(sem_t *attention, bool breaks);
void signals_restore(void);

/* The first signal since signals_catch, or 0. */
int signals_caught(void);

/* Whether there has been a SIGINT that is a break, since the last call. */
bool signals_take_break(void);

/* As fork, but the child dies of these signals, and when its parent does. */
pid_t fork_dependent_child(void);

/* A shell stops a script at Ctrl-C only if its child died of the signal. */
void die_by_signal(int number);
