/* Finds the accesses of one run that conflict: two CEs, one word, and at least one write. */
#pragma once

#include "interp/explore/schedule.h"
#include "support/word_map.h"

/* A site is an instruction. Adds the sites of the earlier access of each such pair to `earlier`,
 * and those of the later to `later`. Returns whether `earlier` has grown. */
bool find_races(const StepLog *log, WordMap *earlier, WordMap *later);
