/* A context's callers come before it, so one backward pass adds each context to all of them. */
#include "experiments/diagnose/places.h"

#include <stdlib.h>

#include "experiments/diagnose/line_table.h"
#include "support/memory.h"

static Cycles amount_of(const Profile *profile, size_t context, Measure measure) {
    const LineCounts *counts = counts_in_scope(profile, context);
    const bool atomic = profile->lines[context].uses_atomics;
    switch (measure) {
    case MOST_TASKS:
        return (Cycles)counts->tasks;
    case MOST_GARBAGE:
        return counts->spent[ACTIVITY_GC];
    case MOST_HELD:
        return counts->held;
    case MOST_SPINNING:
        return atomic ? counts->spent[ACTIVITY_SPIN] : 0;
    default:
        return counts->spent[ACTIVITY_MEMORY] + (atomic ? 0 : counts->spent[ACTIVITY_SPIN]);
    }
}

static json_t *place_of_context(const ProfiledLine *context) {
    return place_of(context->file, context->line, context->column);
}

static Cycles amount_in(const json_t *amounts, const char *key) {
    return json_integer_value(json_array_get(json_object_get(amounts, key), 1));
}

json_t *amounts_by_line(const Profile *profile, Measure measure) {
    json_t *amounts = json_object();
    for (size_t i = 1; i < profile->line_count; i++) {
        const ProfiledLine *context = &profile->lines[i];
        json_t *key = place_of(context->file, context->line, 0);
        const char *text = json_string_value(key);
        const Cycles amount = amount_in(amounts, text) + amount_of(profile, i, measure);
        json_object_set_new(amounts, text,
                            json_pack("[oI]", place_of_context(context), (json_int_t)amount));
        json_decref(key);
    }
    return amounts;
}

json_t *place_of_most(const json_t *amounts, const json_t *without) {
    json_t *place = json_null();
    Cycles most = 0;
    const char *key = NULL;
    json_t *entry = NULL;
    json_object_foreach((json_t *)amounts, key, entry) {
        const Cycles amount = amount_in(amounts, key) - amount_in(without, key);
        if (amount > most) {
            most = amount;
            place = json_array_get(entry, 0);
        }
    }
    return json_incref(place);
}

Cycles total_amount(const json_t *amounts) {
    Cycles total = 0;
    const char *key = NULL;
    json_t *entry = NULL;
    json_object_foreach((json_t *)amounts, key, entry) {
        total += amount_in(amounts, key);
    }
    return total;
}

/* A context with all that it calls. */
typedef struct {
    Cycles cycles;
    bool makes_tasks;
    bool callees_make_tasks;
} Subtree;

static size_t heaviest(const Subtree *subtrees, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++) {
        best = subtrees[i].cycles > subtrees[best].cycles ? i : best;
    }
    return best;
}

/* The line where the cycles are spent is often a helper that the parallel parts use too. So the
 * span goes up to the outermost call that is serial throughout, or to the line that made its
 * process. */
json_t *place_of_span(const Profile *profile) {
    Subtree *subtrees = must_allocate(profile->line_count, sizeof *subtrees);
    for (size_t i = profile->line_count; i-- > 1;) {
        const size_t caller = profile->lines[i].caller;
        subtrees[i].makes_tasks = profile->lines[i].whole.tasks > 0;
        subtrees[caller].callees_make_tasks |=
            subtrees[i].makes_tasks || subtrees[i].callees_make_tasks;
    }
    for (size_t i = profile->line_count; i-- > 1;) {
        const size_t caller = profile->lines[i].caller;
        subtrees[i].cycles += counts_in_scope(profile, i)->span;
        if (caller != 0 && !subtrees[i].makes_tasks && !subtrees[caller].callees_make_tasks) {
            subtrees[caller].cycles += subtrees[i].cycles;
            subtrees[i].cycles = 0;
        }
    }
    json_t *place = place_of_context(&profile->lines[heaviest(subtrees, profile->line_count)]);
    free(subtrees);
    return place;
}
