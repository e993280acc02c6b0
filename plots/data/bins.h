/* Histograms over time in fixed memory, one for each track. All have the same bins, which start at
 * time 0 and double in width whenever time outgrows them, so the end need not be known in advance.
 */
#pragma once

#include <stddef.h>

typedef struct {
    double *amounts;
    size_t tracks;
    double width;  /* Of a bin, in cycles. */
    double extent; /* The latest time that has been spread to. */
} Bins;

Bins bins_create(size_t tracks);
void bins_free(Bins *bins);

/* Adds `rate` for each cycle from `begin` to `end`. */
void bins_spread(Bins *bins, size_t track, double begin, double end, double rate);

/* Adds 1 at an instant. */
void bins_count(Bins *bins, size_t track, double time);

/* The mean rate that was spread from `begin` to `end`. */
double bins_mean(const Bins *bins, size_t track, double begin, double end);

/* The counts of the bins that start at or after `begin` and before `end`. */
double bins_total(const Bins *bins, size_t track, double begin, double end);
