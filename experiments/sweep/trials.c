/* Every run has the same statistics, so one run settles those. A program may report a figure at
 * some points only, so a chart's figure is missing only if the program cannot even name it. */
#include "experiments/sweep/trials.h"

#include <ctype.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "plots/data/results_file.h"
#include "support/text_file.h"

/* `planned` has an item for each of the section's points. */
static RunIndices first_runs(Pool *pool, const Section *section, const PlannedPoint *planned,
                             const Selector *where) {
    RunIndices runs = {0};
    TextSet programs = {0};
    for (size_t i = 0; i < section->results.points.count; i++) {
        const Coordinates *coordinates = &section->results.points.items[i].coordinates;
        if (selector_picks(where, NULL, coordinates) &&
            text_set_add(pool, &programs, coordinate_of(coordinates, "program")->text)) {
            LIST_ADD(pool, runs, planned[i].runs.items[0]);
        }
    }
    return runs;
}

Trials trials_plan(Pool *pool, const Plan *plan) {
    Trials trials = {0};
    const PlannedPoint *planned = plan->points.items;
    FOR_EACH(section, plan->report.sections) {
        FOR_EACH(chart, section->requests.charts) {
            if (chart->chart.kind->feed_named != NULL &&
                !quantity_needs_baseline(chart->series.of)) {
                LIST_ADD(pool, trials,
                         (Trial){pool_format(pool, "%s: chart '%s'", section->name, chart->name),
                                 chart->series.of, first_runs(pool, section, planned, chart->where),
                                 true});
            }
        }
        FOR_EACH(comparison, section->requests.comparisons) {
            if (!quantity_needs_baseline(comparison->of)) {
                LIST_ADD(pool, trials,
                         (Trial){pool_format(pool, "%s: comparison '%s'", section->name,
                                             comparison->label),
                                 comparison->of,
                                 first_runs(pool, section, planned, comparison->where), false});
            }
        }
        planned += section->results.points.count;
    }
    return trials;
}

static bool has_run(const Trial *trial, size_t run) {
    FOR_EACH(index, trial->runs) {
        if (*index == run) {
            return true;
        }
    }
    return false;
}

bool trials_need_run(Trials trials, size_t run) {
    FOR_EACH(trial, trials) {
        if (has_run(trial, run)) {
            return true;
        }
    }
    return false;
}

static bool is_in_name(char character) {
    return isalnum((unsigned char)character) || character == '_' || character == '-';
}

static bool has_word(const char *text, const char *word) {
    for (const char *at = strcasestr(text, word); at != NULL && *at != '\0';
         at = strcasestr(at + 1, word)) {
        if ((at == text || !is_in_name(at[-1])) && !is_in_name(at[strlen(word)])) {
            return true;
        }
    }
    return false;
}

static bool can_name(const char *source, const char *figure) {
    return has_word(source, figure) || has_word(source, "string->symbol") ||
           has_word(source, "symbol-append") || has_word(source, "read") ||
           has_word(source, "load");
}

/* Looks in the program, and in the files that it included or imported. */
static bool may_report(const PlannedRun *run, const Outcome *outcome, const char *figure) {
    bool may = json_object_get(outcome->json, "unrepeatable") != NULL ||
               can_name(buffer_text(&run->program->text), figure);
    Buffer text = {0};
    Problem ignored;
    const char *digest = NULL;
    json_t *input = NULL;
    json_object_foreach(json_object_get(outcome->json, "inputs"), digest, input) {
        if (strcmp(json_text_at(input, "source"), "file") == 0 &&
            text_file_read(json_text_at(input, "name"), &text, &ignored)) {
            may = may || can_name(buffer_text(&text), figure);
        }
    }
    buffer_free(&text);
    return may;
}

static bool lacks(const Outcome *outcome, const char *quantity) {
    return outcome->stats != NULL && !quantity_is_in(outcome->stats, quantity);
}

static bool is_missing(const Trial *trial, const Plan *plan, const Outcome *outcomes, size_t run) {
    if (strncmp(trial->of, FIGURE_PREFIX, strlen(FIGURE_PREFIX)) != 0) {
        return lacks(&outcomes[run], trial->of);
    }
    bool missing = has_run(trial, run);
    FOR_EACH(index, trial->runs) {
        missing = missing && lacks(&outcomes[*index], trial->of) &&
                  !(trial->is_chart && may_report(&plan->runs.items[*index], &outcomes[*index],
                                                  trial->of + strlen(FIGURE_PREFIX)));
    }
    return missing;
}

bool trials_check(Trials trials, const Plan *plan, const Outcome *outcomes, size_t run,
                  Problem *problem) {
    FOR_EACH(trial, trials) {
        if (is_missing(trial, plan, outcomes, run)) {
            Sample sample = {.stats = outcomes[run].stats};
            Point point = {.samples = {&sample, 1}};
            Problem cause;
            quantity_refuse(&(Results){.points = {&point, 1}}, trial->of, FIGURE_PREFIX, &cause);
            return problem_set(problem, cause.status, "%s: %s", trial->place, cause.text);
        }
    }
    return true;
}
