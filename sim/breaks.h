/* A break is a Ctrl-C that the program answers itself, in a run that asks for that. It sets every
 * CE's `interrupted` flag, after it has become pending, and wakes nobody. */
#pragma once

#include "sim/ce.h"

/* Both may be called from anywhere: a CE, or a thread of the supervisor. */
bool break_is_pending(const Sim *sim);
void break_answer(Sim *sim);

/* For the supervisor. Returns false if the break before has long gone unanswered. */
bool break_request(Sim *sim);
