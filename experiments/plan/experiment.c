/* A machine key is checked by setting it on a default machine, and is kept in its usual spelling.
 */
#include "experiments/plan/experiment.h"

#include <string.h>

#include "interp/config/machine_file.h"
#include "interp/config/machine_keys.h"
#include "support/escape.h"
#include "support/words.h"

const char *text_as_utf8(Pool *pool, const char *text) {
    return json_string_value(pool_json(pool, json_file_string(text)));
}

const char *path_stem(Pool *pool, const char *path) {
    Buffer stem = {0};
    text_append_stem(&stem, path);
    return pool_text(pool, &stem);
}

static bool check_setting(Pool *pool, const char *key, const char *value, Problem *problem) {
    Machine machine = machine_defaults;
    const char *assignment = pool_format(pool, "%s=%s", key, value);
    Problem cause;
    if (machine_set(&machine, assignment, &cause)) {
        return true;
    }
    /* Keeps only what follows "--set KEY=VALUE: ". */
    const size_t prefix = strlen("--set : ") + strlen(assignment);
    return problem_set(problem, cause.status, "%s",
                       cause.text + (prefix < strlen(cause.text) ? prefix : 0));
}

bool experiment_add_override(Pool *pool, Texts *overrides, const char *key, const char *value,
                             Problem *problem) {
    if (!check_setting(pool, key, value, problem)) {
        return false;
    }
    LIST_ADD(pool, *overrides, pool_format(pool, "%s=%s", machine_key_find(key)->name, value));
    return true;
}

bool experiment_add_variation(Pool *pool, Experiment *experiment, const char *key, Texts values,
                              Problem *problem) {
    const bool is_argument = words_match(key, "argument");
    if (words_match(key, "processors")) {
        return problem_set(problem, STATUS_USAGE, "give the numbers of CEs with %s",
                           experiment->source.path != NULL ? "\"ces\" or --ces" : "--ces");
    }
    if (values.count == 0) {
        return problem_set(problem, STATUS_USAGE, "'%s' needs at least one value", key);
    }
    TextSet distinct = {0};
    FOR_EACH(value, values) {
        if (!is_argument && !check_setting(pool, key, *value, problem)) {
            return false;
        }
        text_set_add(pool, &distinct, *value);
    }
    const char *name = is_argument ? "argument" : machine_key_find(key)->name;
    FOR_EACH(earlier, experiment->variations) {
        if (strcmp(earlier->key, name) == 0) {
            return problem_set(problem, STATUS_USAGE, "%s is varied twice", name);
        }
    }
    LIST_ADD(pool, experiment->variations, (Variation){name, distinct.texts});
    return true;
}

static char *trim(char *text) {
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--) {
        text[length - 1] = '\0';
    }
    return text;
}

/* Takes the text up to the next comma off `rest`, which becomes NULL after the last value. Just
 * before a comma, two backslashes stand for one, and a single one makes the comma text. */
static char *take_value(Pool *pool, char **rest) {
    Buffer value = {0};
    bool escaped = true;
    while (escaped) {
        const char *part = strsep(rest, ",");
        const size_t length = strlen(part);
        size_t backslashes = 0;
        while (*rest != NULL && backslashes < length && part[length - 1 - backslashes] == '\\') {
            backslashes++;
        }
        escaped = backslashes % 2 == 1;
        buffer_append(&value, part, length - (backslashes + 1) / 2);
        buffer_append_text(&value, escaped ? "," : "");
    }
    return pool_keep(pool, value.bytes);
}

bool experiment_parse_variation(Pool *pool, Experiment *experiment, const char *text,
                                Problem *problem) {
    char *rest = pool_format(pool, "%s", text);
    const char *key = trim(strsep(&rest, "="));
    Texts values = {0};
    do {
        const char *value = rest != NULL ? trim(take_value(pool, &rest)) : "";
        if (value[0] == '\0') {
            return problem_set(problem, STATUS_USAGE,
                               "a value is missing; write it like memory.latency_cycles=0,10,50");
        }
        LIST_ADD(pool, values, text_as_utf8(pool, value));
    } while (rest != NULL);
    return experiment_add_variation(pool, experiment, key, values, problem);
}
