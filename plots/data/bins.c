/* A bin holds the integral of its track's rate over the bin, so two bins are merged by adding. */
#include "plots/data/bins.h"

#include <math.h>
#include <stdlib.h>

#include "support/memory.h"

enum {
    BIN_COUNT = 4096
};

Bins bins_create(size_t tracks) {
    return (Bins){.amounts = must_allocate(tracks * BIN_COUNT, sizeof(double)),
                  .tracks = tracks,
                  .width = 1.0 / BIN_COUNT};
}

void bins_free(Bins *bins) {
    free(bins->amounts);
    *bins = (Bins){0};
}

static double *track_of(const Bins *bins, size_t track) {
    return &bins->amounts[track * BIN_COUNT];
}

/* Widens the bins until they reach beyond `time`. */
static void make_room(Bins *bins, double time) {
    size_t factor = 1;
    while (time >= bins->width * BIN_COUNT) {
        bins->width *= 2;
        factor = factor < BIN_COUNT ? factor * 2 : factor;
    }
    for (size_t track = 0; factor > 1 && track < bins->tracks; track++) {
        double *amounts = track_of(bins, track);
        for (size_t i = 1; i < BIN_COUNT; i++) {
            amounts[i / factor] += amounts[i];
            amounts[i] = 0;
        }
    }
}

static double overlap(const Bins *bins, size_t bin, double begin, double end) {
    return fmin(end, (double)(bin + 1) * bins->width) - fmax(begin, (double)bin * bins->width);
}

static size_t first_bin_from(const Bins *bins, double time) {
    return (size_t)fmin(ceil(time / bins->width), BIN_COUNT);
}

void bins_spread(Bins *bins, size_t track, double begin, double end, double rate) {
    make_room(bins, end);
    bins->extent = fmax(bins->extent, end);
    const size_t last = first_bin_from(bins, end);
    for (size_t i = (size_t)(begin / bins->width); i < last; i++) {
        track_of(bins, track)[i] += rate * overlap(bins, i, begin, end);
    }
}

void bins_count(Bins *bins, size_t track, double time) {
    make_room(bins, time);
    track_of(bins, track)[(size_t)(time / bins->width)]++;
}

double bins_mean(const Bins *bins, size_t track, double begin, double end) {
    double sum = 0;
    const size_t last = first_bin_from(bins, fmin(end, bins->extent));
    for (size_t i = (size_t)(begin / bins->width); i < last; i++) {
        /* Time may have stopped inside the last bin. */
        const double filled = overlap(bins, i, 0, bins->extent);
        sum += track_of(bins, track)[i] * overlap(bins, i, begin, end) / filled;
    }
    return end > begin ? sum / (end - begin) : 0;
}

double bins_total(const Bins *bins, size_t track, double begin, double end) {
    double sum = 0;
    const size_t last = first_bin_from(bins, end);
    for (size_t i = first_bin_from(bins, begin); i < last; i++) {
        sum += track_of(bins, track)[i];
    }
    return sum;
}
