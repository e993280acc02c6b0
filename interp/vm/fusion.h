/* Superinstructions: one handler does the work of several instructions that often run in a row,
 * which saves the jumps between their handlers. fusions.def lists them.
 *
 * Only the first instruction's handler is replaced. The others stay in place, since a jump or a
 * slow path may still go to them. A superinstruction is made of the same steps as their own
 * handlers are (step.h), so fusing changes no price, no poll and no access. */
#pragma once

#include "interp/vm/code.h"

/* `has_probes` says whether the machine times each access. */
void fuse_instructions(Code *code, bool has_probes);
