/* Two questions get an answer each. "causes" ranks what makes the run slow. "scaling" ranks what
 * bends its speedup curve, which a cause that slows one CE just as much does not. */
#include "experiments/diagnose/diagnosis.h"

#include <math.h>

#include "experiments/diagnose/findings.h"
#include "experiments/diagnose/source_line.h"
#include "support/json_file.h"
#include "traces/read/members.h"

/* A cause is named under "scaling" if removing it would raise the speedup by this factor. */
#define NOTABLE_SPEEDUP 1.05
/* Below this speedup for each CE, a run with no notable cause is not yet taken to be healthy. */
#define POOR_EFFICIENCY 0.7

static json_t *rounded(double number) {
    return number > 0 ? json_real(round(number * 1000) / 1000) : json_null();
}

static json_t *settings_of(const Removal *removal) {
    json_t *settings = json_array();
    for (size_t i = 0; removal != NULL && removal->settings[i] != NULL; i++) {
        json_array_append_new(settings, json_string(removal->settings[i]));
    }
    return settings;
}

static json_t *describe(const Subject *subject, Cause cause, const Finding *finding) {
    const CauseWords *words = &cause_words[cause];
    return json_pack(
        "{ss so sO? sb so so? ss ss so}", "cause", words->name, "gain", rounded(finding->gain),
        "at", finding->at, "bound", finding->removal == NULL, "speedup", rounded(finding->speedup),
        "text", source_line_at(subject, json_string_value(finding->at)), "meaning", words->meaning,
        "advice", words->advice, "settings", settings_of(finding->removal));
}

/* Inserts the row after all that have at least as much of `key`. */
static void rank(json_t *rows, json_t *row, const char *key) {
    size_t index = json_array_size(rows);
    while (index > 0 &&
           member_number(json_array_get(rows, index - 1), key) < member_number(row, key)) {
        index--;
    }
    json_array_insert(rows, index, row);
}

static void add_causes(const Subject *subject, const Evidence *evidence) {
    Finding findings[CAUSE_COUNT] = {0};
    find_causes(evidence, findings);
    json_t *causes = json_array();
    json_t *scaling = json_array();
    const char *limit = "nothing";
    for (int cause = 0; cause < CAUSE_COUNT; cause++) {
        const Finding *finding = &findings[cause];
        json_t *row = describe(subject, (Cause)cause, finding);
        if (finding->gain >= NOTABLE_GAIN) {
            rank(causes, row, "gain");
            limit = json_array_get(causes, 0) == row ? cause_words[cause].limit : limit;
        }
        if (finding->gain > 1 && speedup_of(evidence) > 0 &&
            finding->speedup >= NOTABLE_SPEEDUP * speedup_of(evidence)) {
            rank(scaling, row, "speedup");
        }
        json_decref(row);
        json_decref(finding->at);
    }
    json_object_set_new(evidence->analysis, "causes", causes);
    json_object_set_new(evidence->analysis, "scaling", scaling);
    json_object_set_new(evidence->analysis, "limit", json_string(limit));
}

/* Two queues in a row hide each other: with either removed, the CEs wait as long at the other. */
static json_t *overlapping_causes(Subject *subject, const Evidence *evidence) {
    const double efficiency = speedup_of(evidence) / (double)evidence->machine->hardware.processors;
    if (json_array_size(json_object_get(evidence->analysis, "causes")) > 0 ||
        efficiency >= POOR_EFFICIENCY) {
        return json_null();
    }
    const Cycles cycles = rerun_without_all(subject, evidence);
    const double gain = cycles > 0 ? (double)evidence->run->measured_cycles / (double)cycles : 0;
    if (gain < NOTABLE_GAIN) {
        return json_null();
    }
    json_t *causes = json_array();
    for (size_t i = 0; i < REMOVAL_COUNT; i++) {
        if (evidence->reruns[FIRST_REMOVAL + i].wanted) {
            json_array_append_new(causes, json_string(cause_words[removals[i].cause].name));
        }
    }
    return json_pack("{so so}", "causes", causes, "gain", rounded(gain));
}

static void append_overlap(Buffer *text, const json_t *together) {
    buffer_format(text, "No one cause limits the run, as several hide each other. Without ");
    const json_t *causes = json_object_get(together, "causes");
    for (size_t i = 0; i < json_array_size(causes); i++) {
        const char *separator = i + 1 == json_array_size(causes) ? " and " : ", ";
        buffer_format(text, "%s%s", i == 0 ? "" : separator,
                      json_string_value(json_array_get(causes, i)));
    }
    buffer_format(text, " together it would be %.2f times as fast.",
                  member_number(together, "gain"));
}

static void add_verdict(json_t *analysis) {
    const json_t *first = json_array_get(json_object_get(analysis, "causes"), 0);
    const json_t *together = json_object_get(analysis, "together");
    Buffer text = {0};
    if (json_is_object(together)) {
        append_overlap(&text, together);
    } else if (first == NULL) {
        buffer_format(&text, "The program is healthy: no one fix would gain as much as %.0f%%.",
                      (NOTABLE_GAIN - 1) * 100);
    } else {
        buffer_format(
            &text,
            "The main limit is %s, at %s: %s. Without it the run would be %s%.2f times as fast.",
            member_text(first, "cause", ""), member_text(first, "at", "no one line"),
            member_text(first, "meaning", ""),
            json_is_true(json_object_get(first, "bound")) ? "up to " : "",
            member_number(first, "gain"));
    }
    json_object_set_new(analysis, "verdict", json_file_string(buffer_text(&text)));
    buffer_free(&text);
}

static void take_span(json_t *part, const json_t *eager) {
    const double span = member_number(eager, "span_cycles");
    if (part != NULL && span > 0) {
        json_object_set(part, "scheduled_span_cycles", json_object_get(part, "span_cycles"));
        json_object_set(part, "span_cycles", json_object_get(eager, "span_cycles"));
        json_object_set_new(part, "parallelism",
                            json_real(member_number(part, "work_cycles") / span));
    }
}

/* A lazy run's analysis has one note, which warns that its span is the schedule's. This replaces
 * the span by that of the eager rerun, and the note with it. */
static void use_own_span(json_t *analysis, const json_t *eager) {
    /* The schedule's span can only be too long. If it is the shorter, the rerun met more misses. */
    if (member_number(eager, "span_cycles") > member_number(analysis, "span_cycles")) {
        json_array_clear(json_object_get(analysis, "notes"));
        return;
    }
    take_span(analysis, eager);
    take_span(json_object_get(analysis, "measured"), json_object_get(eager, "measured"));
    json_object_set(analysis, "critical_path", json_object_get(eager, "critical_path"));
    json_object_set_new(analysis, "notes",
                        json_pack("[s]", "The span and the critical path are the program's own, "
                                         "from a rerun in which every task became a process. The "
                                         "grain is that of the tasks that were split off."));
}

static void note_failures(const Evidence *evidence) {
    for (size_t i = 0; i < REMOVAL_COUNT; i++) {
        const Rerun *rerun = &evidence->reruns[FIRST_REMOVAL + i];
        if (rerun->wanted && rerun->cycles == 0) {
            json_array_append_new(json_object_get(evidence->analysis, "notes"),
                                  json_sprintf("The rerun with %s removed did not come to the "
                                               "program's end, so that cause is not measured.",
                                               cause_words[removals[i].cause].name));
        }
    }
}

void diagnose(Subject *subject, const RunResult *run, json_t *analysis, Progress *progress) {
    const Evidence evidence = {subject->request.machine, run, analysis,
                               gather_reruns(subject, run, progress)};
    const double serial = (double)evidence.reruns[AS_SERIAL_PROGRAM].cycles;
    json_object_set_new(analysis, "rerun", json_true());
    json_object_set_new(analysis, "speedup", rounded(speedup_of(&evidence)));
    json_object_set_new(analysis, "speedup_over_serial",
                        rounded(serial / (double)run->measured_cycles));
    add_causes(subject, &evidence);
    json_object_set_new(analysis, "together", overlapping_causes(subject, &evidence));
    add_verdict(analysis);
    const json_t *eager = rerun_analysis(&evidence.reruns[WITH_EAGER_FUTURES]);
    if (eager != NULL) {
        use_own_span(analysis, eager);
    }
    note_failures(&evidence);
    reruns_free(evidence.reruns, RERUN_COUNT);
}
