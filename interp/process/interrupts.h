/* Interrupts that a program handles: its timer's, and those that come over a link. One is taken at
 * a poll, and the handler runs on top of what it interrupts. A critical region is a counter in the
 * dynamic state, and defers them to its end. */
#pragma once

#include "interp/runtime/runtime.h"

/* A period of 0 stops the running process's timer. */
void set_timer(Worker *worker, Cycles period, Value handler);

void enter_critical(Worker *worker);
void leave_critical(Worker *worker);

/* In an ordered operation, if interrupt_is_due: makes the running process call its handler. */
void take_interrupt(Worker *worker);
