/* How much address space a run may reserve. Shared login nodes limit it with `ulimit -v`, and a run
 * normally reserves far more than it uses. No result depends on how much it gets. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Enough for the deepest nesting that the software accepts. */
enum {
    CE_STACK_BYTES = 64 << 20
};

typedef struct {
    size_t arena_bytes; /* SIZE_MAX if there is no limit. */
    size_t stack_bytes; /* Of each CE's C stack. */
} AddressSpace;

/* Shares out what is left to this OS process, or to a fork of it, that is to hold `stacks` C
 * stacks. */
AddressSpace share_address_space(uint32_t stacks);
