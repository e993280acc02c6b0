/* Interrupts that a program handles: its timer's, and those that come over a link. One is taken at
 * a poll, and the handler runs on top of what it interrupts. A critical region is a counter in the
 * dynamic state, and defers them to its end. It also defers the end of a time slice, a swap, a kill
 * and a redirection. */
#pragma once

#include "interp/runtime/runtime.h"

/* A period of 0 stops the running process's timer. */
void set_timer(Worker *worker, Cycles period, Value handler);

/* Call it just before the timer's handler. */
void begin_timer_handler(Worker *worker);

void enter_critical(Worker *worker);
void leave_critical(Worker *worker);
void set_critical_depth(Worker *worker, Value depth);

/* Whether a kill or redirection of the running process must wait. If so, it comes again later. */
bool defer_kill_or_redirection(Worker *worker);

/* Call it on beginning a kernel operation, which a process that has been killed or redirected must
 * not make, or on finding a flag set. It unwinds if a critical region has been deferring either. */
void stop_deferring(Worker *worker);

/* In an ordered operation, if interrupt_is_due: makes the running process call its handler. */
void take_interrupt(Worker *worker);
