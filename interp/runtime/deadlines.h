/* When a CE stops of its own accord to look at things: at the end of a time slice, for an
 * interrupt, and when work in the wrong place is due to ask for a swap. None of this needs an
 * ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

bool slice_has_expired(const Worker *worker);
void renew_slice(Worker *worker);

bool interrupt_is_due(const Worker *worker);

/* Call it when the timer, the links or the critical region may have changed. */
void plan_interrupts(Worker *worker);

bool swap_is_due(const Worker *worker);
void postpone_swap(Worker *worker);

/* Call it when the running stack's location may have changed. */
void watch_location(Worker *worker);

/* Tells the VM what follows from the running process's state, which is new or has changed. */
void adjust_to_process(Worker *worker);
