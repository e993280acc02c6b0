/* The timeline is drawn as an image, so its size does not depend on the number of events. Each
 * column of pixels in a CE's row is a stacked bar of work, overhead, idle time and collection. */
#include "plots/charts/over_time.h"

#include <inttypes.h>
#include <math.h>

#include "plots/charts/frame.h"
#include "plots/charts/time_unit.h"
#include "support/escape.h"
#include "support/memory.h"
#include "support/pool.h"
#include "traces/read/members.h"

enum {
    COLUMNS = 720,
    TALLY_COLUMNS = 240,
    PIXEL_ROWS = 192,
    /* A pixel blends its colours in so many steps, which lets the image compress well. */
    SHADES = 8,
};

/* From the bottom of a row to its top. Each has a lightness of its own, for printing in grey. */
static const Swatch paints[] = {
    {"program work", 0x2070b0},
    {"runtime overhead and waiting", 0xf0a830},
    {"idle", 0xf0f0f0},
    {"collection", 0x202020},
};

enum {
    PAINT_COUNT = COUNT_OF(paints)
};

void over_time_append_caption(Buffer *out, const History *history) {
    const TraceHeader *header = &history->header;
    const char *policy = member_text(json_object_get(header->machine, "scheduler"), "policy", NULL);
    text_append_stem(out, header->program_name);
    for (size_t i = 0; i < json_array_size(header->arguments); i++) {
        buffer_append_byte(out, ' ');
        text_append_shell(out, json_string_value(json_array_get(header->arguments, i)));
    }
    buffer_format(out, " on %s, %" PRId64 " CE%s",
                  member_text(header->machine, "name", "a machine"), header->ces,
                  header->ces == 1 ? "" : "s");
    if (policy != NULL) {
        buffer_format(out, ", %s", policy);
    }
    buffer_append_text(out, history->truncated ? " (truncated trace)" : "");
}

/* Feeds time_axis.gp. If the trace has no plausible `cycle_ns`, the axis is in cycles. */
static void append_time_axis(Buffer *script, const History *history) {
    const double length = history_edge(history, 1, 1);
    const double cycle_ns = member_number(history->header.machine, "cycle_ns");
    const bool known = cycle_ns > 1e-9 && cycle_ns < 1e12;
    const TimeUnit unit = time_unit_for(length * cycle_ns);
    buffer_format(script,
                  "top_axis = 1\nces = %" PRId64 "\norigin = %" PRId64 ".\nlength = %.15e\n",
                  history->header.ces, history->range.from, length);
    buffer_format(script, "units_per_cycle = %.15e\ntime_label = \"%s time (%s)\"\n",
                  known ? cycle_ns / unit.nanoseconds : 1,
                  history->header.wall_clock ? "Wall-clock" : "Simulated",
                  known ? unit.name : "cycles");
}

/* The scripts take time as a fraction of the range. */
static double fraction(const History *history, int64_t time) {
    return (double)(time - history->range.from) / history_edge(history, 1, 1);
}

static double column_mean(const History *history, size_t track, size_t column) {
    return bins_mean(&history->bins, track, history_edge(history, column, COLUMNS),
                     history_edge(history, column + 1, COLUMNS));
}

/* The height at which each paint ends, in a row of height 1. */
typedef struct {
    double tops[PAINT_COUNT];
} Stack;

static Stack stack_at(const History *history, size_t ce, size_t column) {
    const double outside = 1 - column_mean(history, TRACK_COLLECTING, column);
    const double work = column_mean(history, work_track(ce), column);
    const double overhead = column_mean(history, overhead_track(ce), column);
    return (Stack){{work * outside, (work + overhead) * outside, outside, 1}};
}

/* `level` counts a row's `levels` of pixels from the bottom. */
static uint32_t pixel_colour(const Stack *stack, size_t level, size_t levels) {
    uint32_t channels[3] = {0};
    uint32_t used = 0;
    for (size_t paint = 0; paint < PAINT_COUNT; paint++) {
        const double covered = stack->tops[paint] * (double)levels - (double)level;
        const uint32_t reach = (uint32_t)fmin(fmax(round(covered * SHADES), used), SHADES);
        for (size_t i = 0; i < COUNT_OF(channels); i++) {
            channels[i] += (reach - used) * (paints[paint].colour >> 8 * i & 0xFF);
        }
        used = reach;
    }
    return channels[2] / SHADES << 16 | channels[1] / SHADES << 8 | channels[0] / SHADES;
}

static void append_image(Buffer *script, const History *history) {
    const size_t ces = (size_t)history->header.ces;
    const size_t levels = ces < PIXEL_ROWS ? PIXEL_ROWS / ces : 1;
    buffer_format(script, "image_columns = %d.\nlevels = %zu.\n$image << END\n", COLUMNS, levels);
    for (size_t ce = 0; ce < ces; ce++) {
        Stack stacks[COLUMNS];
        for (size_t column = 0; column < COLUMNS; column++) {
            stacks[column] = stack_at(history, ce, column);
        }
        for (size_t level = levels; level-- > 0;) {
            for (size_t column = 0; column < COLUMNS; column++) {
                buffer_format(script, "%" PRIu32 " ", pixel_colour(&stacks[column], level, levels));
            }
            buffer_append_byte(script, '\n');
        }
    }
    buffer_append_text(script, "END\n");
}

/* If there are too many stays or marks to keep, none is drawn. */
static void append_stays(Buffer *script, const History *history) {
    const size_t count = history->stay_count <= HISTORY_MAX_STAYS ? history->stay_count : 0;
    buffer_format(script, "stays = %zu\n$stays << END\n", count);
    for (size_t i = 0; i < count; i++) {
        const Stay *stay = &history->stays[i];
        buffer_format(script, "%.6f %.6f %" PRId64 " %" PRId64 "\n",
                      fraction(history, stay->during.from), fraction(history, stay->during.to),
                      stay->ce, stay->pid);
    }
    buffer_append_text(script, "END\n");
}

static void append_marks(Buffer *script, const History *history, MarkKind kind, const char *name) {
    const size_t count = history->mark_counts[kind];
    const size_t shown = count <= HISTORY_MAX_MARKS ? count : 0;
    buffer_format(script, "%s_count = %zu\n%s_shown = %zu\n$%s_marks << END\n", name, count, name,
                  shown, name);
    for (size_t i = 0; i < shown; i++) {
        const Mark *mark = &history->marks[kind][i];
        buffer_format(script, "%.6f %" PRId64 "\n", fraction(history, mark->time), mark->ce);
    }
    buffer_append_text(script, "END\n");
}

/* The count of each column, as a share of the largest. */
static void append_tally(Buffer *script, const History *history, MarkKind kind, const char *name) {
    double counts[TALLY_COLUMNS];
    double most = 1;
    for (size_t i = 0; i < TALLY_COLUMNS; i++) {
        const double end =
            i + 1 < TALLY_COLUMNS ? history_edge(history, i + 1, TALLY_COLUMNS) : HUGE_VAL;
        counts[i] = bins_total(&history->bins, TRACK_MARKS + (size_t)kind,
                               history_edge(history, i, TALLY_COLUMNS), end);
        most = fmax(most, counts[i]);
    }
    buffer_format(script, "$%s_tally << END\n", name);
    for (size_t i = 0; i < TALLY_COLUMNS; i++) {
        if (counts[i] > 0) {
            buffer_format(script, "%.6f %.3f\n", ((double)i + 0.5) / TALLY_COLUMNS,
                          counts[i] / most);
        }
    }
    buffer_append_text(script, "END\n");
}

/* timeline.gp expects a note for each kind of mark that occurs, and then one for the boxes. */
static void append_timeline_legend(Buffer *script, const History *history,
                                   const char *const *names) {
    Pool pool = {0};
    LIST(const char *) notes = {0};
    for (size_t kind = 0; kind < MARK_KIND_COUNT; kind++) {
        const size_t count = history->mark_counts[kind];
        if (count > 0) {
            LIST_ADD(&pool, notes,
                     pool_format(&pool, "%zu %s%s", count, names[kind], count == 1 ? "" : "s"));
        }
    }
    if (history->stay_count > 0 && history->stay_count <= HISTORY_MAX_STAYS) {
        LIST_ADD(&pool, notes, "boxes: processes");
    }
    frame_append_noted_swatches(script, paints, PAINT_COUNT, notes.items, notes.count);
    /* The strips' names share the left margin with the label. */
    buffer_format(script, "tic_ems = %d\n", history->mark_counts[MARK_MIGRATION] > 0 ? 5 : 3);
    pool_free(&pool);
}

void timeline_feed(Buffer *script, const History *history) {
    static const char *const names[MARK_KIND_COUNT] = {
        [MARK_STEAL] = "steal", [MARK_MIGRATION] = "migration", [MARK_COLLECTION] = "collection"};
    append_time_axis(script, history);
    append_image(script, history);
    append_stays(script, history);
    for (int kind = 0; kind < MARK_KIND_COUNT; kind++) {
        append_marks(script, history, (MarkKind)kind, names[kind]);
        append_tally(script, history, (MarkKind)kind, names[kind]);
    }
    append_timeline_legend(script, history, names);
    frame_append_size(script, 540, fmin(fmax(30.0 * (double)history->header.ces, 120), 420));
}

void runnable_feed(Buffer *script, const History *history) {
    const char *const names[] = {live_state_names[TRACED_RUNNING], live_state_names[TRACED_READY],
                                 live_state_names[TRACED_WAITING], "number of CEs"};
    append_time_axis(script, history);
    double most = (double)history->header.ces;
    buffer_append_text(script, "$counts << END\n");
    for (size_t column = 0; column < COLUMNS; column++) {
        buffer_format(script, "%.6f", ((double)column + 0.5) / COLUMNS);
        for (size_t state = 0; state < LIVE_STATE_COUNT; state++) {
            const double mean = column_mean(history, TRACK_STATES + state, column);
            most = fmax(most, mean);
            buffer_format(script, " %.6g", mean);
        }
        buffer_append_byte(script, '\n');
    }
    buffer_format(script, "END\nmost = %e\nmarked = 0\n", most);
    frame_append_legend(script, names, LIVE_STATE_COUNT, 1);
    frame_append_size(script, 540, 250);
}
