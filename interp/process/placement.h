/* Moves work to the CE that it asks for, after Toyama and others (1998).
 *
 * Under `swap`, a stack has a location: the CE named in (future e :on ce). Once a stack has run
 * elsewhere for long enough to be worth moving, its CE asks for a swap. Unless the work on the
 * other CE belongs there too, the two exchange whole stacks, so neither is left waiting. Call
 * these functions inside an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

/* Binds the running process to a CE, or to none for NOWHERE. It may stop running here. */
void move_process(Worker *worker, int32_t ce);

/* Asks for the CE that is the running stack's location. The process may stop running here. */
void request_swap(Worker *worker);

/* If another CE has asked this one for a swap, sends it the running process, if there is one. */
void serve_swap(Worker *worker);
