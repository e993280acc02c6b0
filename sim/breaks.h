/* A break is a Ctrl-C that the software handles itself instead of ending the run, as a REPL
 * does. The supervisor marks the break as pending and then sets every CE's `interrupted` flag.
 * It wakes no parked CE. */
#pragma once

#include "sim/ce.h"

/* Both may be called from anywhere: a CE, or a thread of the supervisor. */
bool break_is_pending(const Sim *sim);
void break_answer(Sim *sim);

/* For the supervisor. Returns false if an earlier break has been pending for too long, which
 * means that the software is stuck. */
bool break_request(Sim *sim);
