/* Which registers each instruction may still need. The collector forgets the others, so a variable
 * holds on to its value only until its last use. The VM itself never looks at the result. */
#pragma once

#include "interp/vm/code.h"

/* The size of one instruction's set of live registers, in words. */
size_t live_set_words(Register register_count);

/* Fills in `sets`, which has an empty set of `words` words for each instruction's Site.live. */
void find_live_registers(const Code *code, uint64_t *sets, size_t words);
