/* Looks through a label's words for the name of a unit. */
#include "plots/charts/axis_unit.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "support/words.h"

typedef struct {
    const char *of; /* The quantity that may be shown in this unit. */
    const char *spellings;
    AxisUnit unit;
} NamedUnit;

static const NamedUnit named_units[] = {
    {"measured_seconds", "ns|nsec|nanosecond|nanoseconds", {"measured_seconds", 1e9, "ns"}},
    {"measured_seconds",
     "\u00B5s|\u03BCs|us|usec|microsecond|microseconds",
     {"measured_seconds", 1e6, "µs"}},
    {"measured_seconds", "ms|msec|millisecond|milliseconds", {"measured_seconds", 1e3, "ms"}},
    {"measured_seconds", "s|sec|secs|seconds", {"measured_seconds", 1, "s"}},
    {"measured_seconds", "minutes", {"measured_seconds", 1.0 / 60, "minutes"}},
    {"measured_seconds", "hours", {"measured_seconds", 1.0 / 3600, "hours"}},
    {"measured_seconds", "cycles", {"measured_cycles", 1, "cycles"}},
    {"efficiency", "%|percent|percentage|cent", {"efficiency", 100, "%"}},
};

static const AxisUnit *unit_spelled(const char *word, const char *quantity) {
    for (size_t i = 0; i < COUNT_OF(named_units); i++) {
        if (strcmp(quantity, named_units[i].of) == 0 &&
            choices_find(named_units[i].spellings, word) >= 0) {
            return &named_units[i].unit;
        }
    }
    return NULL;
}

/* NULL unless the label names exactly one unit. "5 ms" and "millions of cycles" are amounts. */
static const AxisUnit *unit_named_in(const char *label, const char *quantity) {
    static const char separators[] = " \t\n()[]{},.:;/";
    char *words = must_copy_text(label);
    char *rest = NULL;
    const AxisUnit *named = NULL;
    bool several = false;
    bool is_amount = false;
    for (const char *word = strtok_r(words, separators, &rest); word != NULL;
         word = strtok_r(NULL, separators, &rest)) {
        const AxisUnit *unit = is_amount ? NULL : unit_spelled(word, quantity);
        several |= unit != NULL && named != NULL && unit != named;
        named = unit != NULL ? unit : named;
        is_amount = isdigit((unsigned char)word[0]) ||
                    choices_find("of|thousand|million|billion", word) >= 0;
    }
    free(words);
    return several ? NULL : named;
}

AxisUnit axis_unit_choose(Buffer *script, AxisUnit usual, const char *label) {
    const AxisUnit *named = label != NULL ? unit_named_in(label, usual.quantity) : NULL;
    if (label == NULL || named != NULL || usual.name[0] == '\0') {
        buffer_append_text(script, "tic_unit = \"\"\n");
    } else if (strcmp(usual.name, "%") == 0) {
        buffer_append_text(script, "tic_unit = \"%%\"\n");
    } else {
        buffer_format(script, "tic_unit = \" %s\"\n", usual.name);
    }
    return named != NULL ? *named : usual;
}
