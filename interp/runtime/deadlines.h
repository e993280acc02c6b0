/* The times at which a running process must stop and poll: the end of its time slice, its next
 * interrupt, and its next request for a swap. The VM is told only the earliest, in `poll_at`.
 * A critical region puts them all off. None of this needs an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

/* A period from now, or the shortest that the engine can time. */
Cycles end_of_period(const Worker *worker, Cycles period);

/* If the timer's period has only just begun, it begins again at the next plan_interrupts. Otherwise
 * a preemption that a handler deferred could use up each period, and the process would never run.
 */
void hold_fresh_timer(Worker *worker);

bool slice_has_expired(const Worker *worker);
void renew_slice(Worker *worker);

/* Threads must be preempted, so from now on a machine that has no time slice gets one: 10 ms, or
 * the price of 100 calls if that is more. */
void start_time_slices(Worker *worker);

bool interrupt_is_due(const Worker *worker);

/* Call it when the timer or the links may have changed. */
void plan_interrupts(Worker *worker);

/* Call it when the depth of critical regions has changed. */
void adjust_to_region(Worker *worker);

bool swap_is_due(const Worker *worker);
void postpone_swap(Worker *worker);

/* Call it when the running stack's location may have changed. */
void watch_location(Worker *worker);

/* Sets the VM's flags and all the deadlines from the running process. Call it when a process
 * starts to run, and when its binding, priority or link handler changes. */
void adjust_to_process(Worker *worker);
