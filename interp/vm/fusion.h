/* Handlers that do two instructions at once, for pairs that most programs are full of. The second
 * instruction stays where it is, for jumps and slow paths to come to. */
#pragma once

#include "interp/vm/code.h"

void fuse_instructions(Code *code);
