/* A bar with the time left, on standard error, which must be a terminal. */
#pragma once

#include <stddef.h>

/* The first call has nothing done, and starts the clock. The bar goes when all is done. */
void progress_show(size_t done, size_t total);
