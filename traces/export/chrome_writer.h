/* Writes the entries of Chrome's Trace Event JSON, one to a line, and gives them their timestamps.
 *
 * Viewers add `ts` and `dur` in floating point, tell events apart by `ts` alone, and silently drop
 * a slice that overlaps another or an arrow that takes no time. So no two timestamps may be equal:
 * time is counted in ticks, far shorter than a cycle, and each event gets a tick of its own. */
#pragma once

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/* A whole number of ticks, which may outgrow 64 bits. */
typedef double Ticks;

typedef struct {
    FILE *out;
    double ticks_per_cycle;
    double ticks_per_microsecond;
    int decimals;
    Ticks latest;
    uint64_t arrows;
} ChromeWriter;

typedef struct {
    int64_t track;
    Ticks time;
} ChromePoint;

/* The file is not valid JSON until chrome_end. `title` is a string. */
ChromeWriter chrome_begin(FILE *out, double cycle_ns, const json_t *title);
void chrome_end(const ChromeWriter *writer);

/* An unused tick: the start of `cycle`, or just after the latest tick if that is later. */
Ticks chrome_next_tick(ChromeWriter *writer, int64_t cycle);

/* The same for a cycle in the past. The tick need only be later than `previous`. */
Ticks chrome_tick_after(const ChromeWriter *writer, int64_t cycle, Ticks previous);

/* Names given as C strings are written as they are, so they must not be users' text. */
void chrome_track(const ChromeWriter *writer, int64_t track, const char *name);
void chrome_slice(const ChromeWriter *writer, const json_t *name, ChromePoint begin, Ticks end,
                  const json_t *args);
void chrome_instant(const ChromeWriter *writer, const char *name, ChromePoint at,
                    const json_t *args);
void chrome_counter(const ChromeWriter *writer, const char *name, int64_t value);

/* Each end must be the point of an instant or the beginning of a slice. */
void chrome_arrow(ChromeWriter *writer, const char *name, ChromePoint from, ChromePoint to);
