/* A bound supposes that the CE time which a cause takes would all become useful, and be spread
 * evenly over the CEs. docs/analysis.md has the rules. */
#include "experiments/diagnose/findings.h"

#include <math.h>

#include "experiments/diagnose/places.h"
#include "traces/read/members.h"

/* A narrower cause is named in place of a wider one if it saves this share of the other's time. */
#define MOST_OF_THE_GAIN 0.5
/* A program that is this many times as slow on one CE as the serial program is not healthy. */
#define HEAVY_OVERHEAD 2.0

static double time_of(const Evidence *evidence) {
    return (double)evidence->run->measured_cycles;
}

static double ces_of(const Evidence *evidence) {
    return (double)evidence->machine->hardware.processors;
}

double speedup_of(const Evidence *evidence) {
    return ces_of(evidence) == 1 ? 1
                                 : (double)evidence->reruns[ON_ONE_CE].cycles / time_of(evidence);
}

static json_t *place_by(const Evidence *evidence, Measure measure, const json_t *without) {
    json_t *amounts = amounts_by_line(&evidence->run->profile, measure);
    json_t *place = place_of_most(amounts, without);
    json_decref(amounts);
    return place;
}

/* ---- Measured ---- */

static Finding measure_removal(const Evidence *evidence, size_t index) {
    const Removal *removal = &removals[index];
    const Rerun *rerun = &evidence->reruns[FIRST_REMOVAL + index];
    if (rerun->cycles == 0) {
        return (Finding){0};
    }
    const Rerun *alone =
        &evidence->reruns[removal->affects_one_ce ? FIRST_REMOVAL_ON_ONE_CE + index : ON_ONE_CE];
    const Measure measure = removal->is_of_memory                ? MOST_MEMORY
                            : removal->cause == CAUSE_COLLECTION ? MOST_GARBAGE
                                                                 : MOST_TASKS;
    return (Finding){.gain = time_of(evidence) / (double)rerun->cycles,
                     .speedup = (double)alone->cycles / (double)rerun->cycles,
                     .at = place_by(evidence, measure, rerun_memory_by_line(rerun)),
                     .removal = removal};
}

/* The share of the run's time that removing the cause saves. */
static double saving(const Finding *finding) {
    return finding->gain > 1 ? 1 - 1 / finding->gain : 0;
}

/* Removing `wide` also removes `narrow`, so only one of them is named. */
static void choose_narrowest(Finding *narrow, Finding *wide) {
    const bool narrow_suffices = narrow->gain >= NOTABLE_GAIN || wide->gain < NOTABLE_GAIN;
    if (narrow_suffices && saving(narrow) >= MOST_OF_THE_GAIN * saving(wide) &&
        narrow->gain - 1 >= MOST_OF_THE_GAIN * (wide->gain - 1)) {
        wide->gain = 0;
    } else {
        narrow->gain = 0;
    }
}

/* ---- Bounded ---- */

/* `lost` is in CE cycles. Takes over `at`. */
static Finding bound(const Evidence *evidence, double lost, json_t *at) {
    const double time = time_of(evidence);
    const double gain =
        time / fmax(time - fmax(lost, 0) / ces_of(evidence), time / ces_of(evidence));
    return (Finding){
        .gain = gain, .speedup = fmin(speedup_of(evidence) * gain, ces_of(evidence)), .at = at};
}

/* Idling that goes away with a measured cause is its symptom. This is the idling that is left. */
static double unexplained_idling(const Evidence *evidence, const Finding findings[CAUSE_COUNT]) {
    double idle = (double)evidence->run->measured_idle;
    for (size_t i = 0; i < REMOVAL_COUNT; i++) {
        if (findings[removals[i].cause].gain >= NOTABLE_GAIN) {
            idle = fmin(idle, (double)evidence->reruns[FIRST_REMOVAL + i].idle);
        }
    }
    return idle;
}

static void bound_idling(const Evidence *evidence, Finding findings[CAUSE_COUNT]) {
    const Rerun *eager = &evidence->reruns[WITH_EAGER_FUTURES];
    const bool is_lazy = rerun_analysis(eager) != NULL;
    const json_t *balance = json_object_get(evidence->analysis, "balance");
    const json_t *own = is_lazy ? json_object_get(rerun_analysis(eager), "balance") : balance;
    const double all = (double)evidence->run->measured_idle;
    const double at_closures = fmin(all, member_number(balance, "closure_idle_cycles"));
    const double idle = fmin(all - at_closures, unexplained_idling(evidence, findings));
    const double serial = fmin(idle, member_number(own, "unavoidable_idle_cycles"));
    const Profile *profile = &evidence->run->profile;
    findings[CAUSE_CLOSURE] = bound(evidence, at_closures, place_by(evidence, MOST_HELD, NULL));
    findings[CAUSE_PARALLELISM] =
        bound(evidence, serial,
              is_lazy ? json_incref(rerun_place_of_span(eager)) : place_of_span(profile));
    findings[CAUSE_IMBALANCE] =
        bound(evidence, idle - serial, json_incref(json_object_get(balance, "late_at")));
}

/* A future also costs its thunk and its placeholder, which no price of the machine removes. What
 * one CE loses to the serial program includes them. */
static void bound_grain(const Evidence *evidence, Finding findings[CAUSE_COUNT]) {
    const double serial = (double)evidence->reruns[AS_SERIAL_PROGRAM].cycles;
    const double gain = serial > 0 ? speedup_of(evidence) * time_of(evidence) / serial : 0;
    for (int cause = 0; cause < CAUSE_COUNT; cause++) {
        if (findings[cause].gain >= NOTABLE_GAIN) {
            return;
        }
    }
    if (gain >= HEAVY_OVERHEAD) {
        json_decref(findings[CAUSE_GRAIN].at);
        findings[CAUSE_GRAIN] = (Finding){.gain = gain, .at = place_by(evidence, MOST_TASKS, NULL)};
    }
}

void find_causes(const Evidence *evidence, Finding findings[CAUSE_COUNT]) {
    for (size_t i = 0; i < REMOVAL_COUNT; i++) {
        findings[removals[i].cause] = measure_removal(evidence, i);
    }
    choose_narrowest(&findings[CAUSE_RUN_QUEUE], &findings[CAUSE_GRAIN]);
    choose_narrowest(&findings[CAUSE_FALSE_SHARING], &findings[CAUSE_TRUE_SHARING]);
    bound_idling(evidence, findings);

    const json_t *balance = json_object_get(evidence->analysis, "balance");
    findings[CAUSE_SPECULATION] = bound(evidence, member_number(balance, "wasted_cycles"),
                                        json_incref(json_object_get(balance, "wasted_at")));
    json_t *spinning = amounts_by_line(&evidence->run->profile, MOST_SPINNING);
    const Cycles spun =
        cycles_min(total_amount(spinning), evidence->run->sim.locks.flag_wait_cycles);
    findings[CAUSE_SPINNING] = bound(evidence, (double)spun, place_of_most(spinning, NULL));
    json_decref(spinning);
    bound_grain(evidence, findings);
}
