/* Copying needs room for the copies on top of a full heap. To save that room, a survey first counts
 * the live references into each chunk. The copier counts them down, and a chunk that reaches zero
 * is never read again, so its memory can go to the copies (see interp/object/backing.h).
 *
 * A survey concerns only the host. It has no price, and changes no address. */
#pragma once

#include "interp/runtime/runtime.h"

/* Call it just before a lone copier starts. It does nothing unless the heap is large. */
void take_survey(Runtime *runtime);
