/* Superinstructions: one handler does the work of two instructions that often come together. It
 * replaces only the first one's handler. The second stays in place, since a jump or a slow path may
 * still go to it. Fusing changes no price and no poll. */
#pragma once

#include "interp/vm/code.h"

void fuse_instructions(Code *code);
