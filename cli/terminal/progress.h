/* A bar with the time left, on standard error, which must be a terminal. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "experiments/diagnose/reruns.h"

/* The first call has nothing done, and starts the clock. The bar goes when all is done. */
void progress_show(size_t done, size_t total);

/* progress_show, or NULL if `quiet` or if standard error is no terminal. */
Progress *progress_unless(bool quiet);
