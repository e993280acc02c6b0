/* The host's memory behind the heap's chunks. Nothing here affects a simulated result.
 *
 * The model fixes which chunks are taken, and over time a heap wanders over more of them than it
 * needs at once. So a large heap gives a spare huge page back to the host, if it has one, before it
 * asks for another. A chunk is spare if it is free, or if the collector has finished with it. */
#pragma once

#include "interp/object/context.h"

/* A heap of fewer chunks is not worth the time that saving memory takes. */
enum {
    THRIFT_CHUNKS = 768
};

/* Makes sure that there is memory behind these chunks, which have just been taken. Ends the run if
 * the host has none. */
void back_chunks(Context *cx, size_t first, size_t count);
