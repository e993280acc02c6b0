/* SIGINT, SIGTERM and SIGHUP during a run. One that was being ignored, as under nohup, stays so. */
#pragma once

#include <semaphore.h>
#include <sys/types.h>

/* Until signals_restore, such a signal is noted and posts `attention`. */
void signals_catch(sem_t *attention);
void signals_restore(void);

/* The first signal since signals_catch, or 0. */
int signals_caught(void);

/* As fork, but the child dies of these signals, and when its parent does. */
pid_t fork_dependent_child(void);
