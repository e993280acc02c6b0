/* Brings bytes from the supervisor's own memory into the arena. */
#pragma once

#include "interp/object/context.h"

/* `parcel` and `destination` lie in the arena, but the parcel's bytes are the supervisor's, so a CE
 * may look at its length only. The parcel is left empty. */
void collect_parcel(Context *cx, Buffer *parcel, void *destination);
