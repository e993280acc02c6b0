/* A line can matter by its share of the work or by its share of the span, so both choose lines. */
#include "experiments/diagnose/what_if.h"

#include <math.h>

#include "experiments/diagnose/source_line.h"
#include "support/memory.h"
#include "traces/read/members.h"

enum {
    LEADERS = 5, /* By each of the two. */
    MOST_LINES = 2 * LEADERS,
    LEAST_PERCENT = 1,
    LIMIT_FACTOR = 4,
};

static bool leads(const json_t *lines, const json_t *row, const char *key) {
    const double own = member_number(row, key);
    double total = 0;
    size_t ahead = 0;
    bool passed = false;
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *other = json_array_get(lines, i);
        const double amount = member_number(other, key);
        passed |= other == row;
        ahead += amount > own || (amount == own && !passed);
        total += amount;
    }
    return ahead < LEADERS && own > 0 && 100 * own >= LEAST_PERCENT * total;
}

void add_what_if(Subject *subject, const RunResult *run, json_t *lines, Progress *progress) {
    Rerun *reruns = must_allocate(MOST_LINES, sizeof *reruns);
    Buffer files[MOST_LINES] = {0};
    json_t *rows[MOST_LINES];
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(lines); i++) {
        json_t *row = json_array_get(lines, i);
        const char *place = member_text(row, "at", NULL);
        if (place != NULL && (leads(lines, row, "work") || leads(lines, row, "span"))) {
            const uint32_t line = split_place(place, &files[count]);
            reruns[count] = (Rerun){
                .wanted = true,
                .kind = RERUN_PROFILED,
                .machine = *subject->request.machine,
                .max_cycles = LIMIT_FACTOR * run->sim.cycles,
                .profile = {.hastened_file = buffer_text(&files[count]), .hastened_line = line}};
            rows[count++] = row;
        }
    }
    reruns_do(subject, reruns, count, progress);
    for (size_t i = 0; i < count; i++) {
        if (reruns[i].cycles > 0) {
            const double gain = (double)run->measured_cycles / (double)reruns[i].cycles;
            json_object_set_new(rows[i], "gain", json_real(round(gain * 10000) / 10000));
        }
        buffer_free(&files[i]);
    }
    reruns_free(reruns, MOST_LINES);
}
