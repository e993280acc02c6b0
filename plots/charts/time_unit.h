/* The unit in which an axis shows time. */
#pragma once

typedef struct {
    const char *name;
    double nanoseconds;
} TimeUnit;

/* The largest unit, up to a second, of which `nanoseconds` makes at least two. */
TimeUnit time_unit_for(double nanoseconds);
