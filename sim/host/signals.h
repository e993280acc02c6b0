/* Catches SIGINT, SIGTERM and SIGHUP during a run, so that the supervisor can end it tidily. A
 * signal that was being ignored, as under nohup, stays ignored. */
#pragma once

#include <semaphore.h>
#include <stdbool.h>
#include <sys/types.h>

/* Until signals_restore, each of these signals is noted and posts `attention`. With `breaks`,
 * SIGINT counts as a break (see sim/breaks.h) instead, and child OS processes ignore it. */
void signals_catch(sem_t *attention, bool breaks);
void signals_restore(void);

/* The first signal since signals_catch, or 0. */
int signals_caught(void);

/* Whether there has been a break since the last call. */
bool signals_take_break(void);

/* Like fork, but these signals kill the child, and so does the death of its parent. */
pid_t fork_dependent_child(void);

/* Ends this OS process by the signal. A shell stops a script at Ctrl-C only if its child ends
 * so. */
void die_by_signal(int number);
