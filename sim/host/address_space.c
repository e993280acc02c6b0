/* The stacks get up to a quarter. Of the rest, the C library keeps a part for malloc and threads.
 */
#include "sim/host/address_space.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sim/host/segment.h"

enum {
    MIN_STACK_BYTES = 2 * GRANULE_BYTES,
    MALLOC_BYTES = 256 << 20,
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t bytes_in_use(void) {
    char pages[32] = "0";
    FILE *file = fopen("/proc/self/statm", "re");
    if (file != NULL) {
        if (fgets(pages, sizeof pages, file) == NULL) {
            pages[0] = '\0';
        }
        fclose(file);
    }
    return strtoul(pages, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

static size_t soft_limit(int resource) {
    struct rlimit limit;
    const bool limited =
        getrlimit((unsigned)resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? limit.rlim_cur : SIZE_MAX;
}

AddressSpace share_address_space(uint32_t stacks) {
    const size_t limit = soft_limit(RLIMIT_AS);
    size_t left = limit != SIZE_MAX ? limit - smaller(limit, bytes_in_use()) : SIZE_MAX;
    /* Stacks also count as data, for `ulimit -d`. */
    const size_t share = smaller(left, soft_limit(RLIMIT_DATA)) / 4 / stacks;
    const size_t stack_bytes =
        share < MIN_STACK_BYTES ? MIN_STACK_BYTES : whole_granules(smaller(share, CE_STACK_BYTES));
    if (limit != SIZE_MAX) {
        left -= smaller(left, stacks * (stack_bytes + GRANULE_BYTES));
        left -= smaller(left / 2, MALLOC_BYTES + left / 16);
    }
    return (AddressSpace){.arena_bytes = left, .stack_bytes = stack_bytes};
}
