/* Only a digest of a run's output is kept, with its first bytes for a message. */
#include "experiments/sweep/outcome.h"

#include <string.h>

#include "experiments/plan/digest.h"
#include "plots/data/results_file.h"
#include "support/json_file.h"

enum {
    SHOWN_BYTES = 100
};

Outcome outcome_from_json(json_t *json) {
    json_t *stats = json_object_get(json, "stats");
    return (Outcome){
        .json = json,
        .status = (int)json_integer_value(json_object_get(json, "status")),
        .error = json_text_at(json, "error"),
        .warnings = json_text_at(json, "warnings"),
        .stats = stats,
        .diagnosis = json_object_get(json, "diagnosis"),
        .measured_cycles = json_integer_value(json_object_get(stats, "measured_cycles")),
        .is_lost = json_object_get(json, "lost") != NULL,
    };
}

json_t *outcome_describe_output(const char *bytes, size_t length) {
    while (length > 0 && bytes[length - 1] == '\n') {
        length--;
    }
    /* The cut moves back to the start of a UTF-8 character. */
    size_t shown = length < SHOWN_BYTES ? length : SHOWN_BYTES;
    while (shown > 0 && shown < length && ((uint8_t)bytes[shown] & 0xC0) == 0x80) {
        shown--;
    }
    char start[SHOWN_BYTES + sizeof "..."];
    snprintf(start, sizeof start, "%.*s%s", (int)shown, bytes, shown < length ? "..." : "");
    return json_pack("{ss so}", "digest", digest_bytes(bytes, length).text, "start",
                     json_file_string(start));
}

static const char *quote_output(Pool *pool, const json_t *output) {
    char *quoted = json_dumps(json_object_get(output, "start"), JSON_ENCODE_ANY);
    return quoted != NULL ? pool_keep(pool, quoted) : "nothing";
}

const char *outcome_check_output(Pool *pool, const Outcome *outcome, const char *expect) {
    json_t *wanted = outcome_describe_output(expect, strlen(expect));
    const json_t *got = json_object_get(outcome->json, "output");
    const char *message = json_equal(wanted, got)
                              ? NULL
                              : pool_format(pool, "wrong answer: expected %s, got %s",
                                            quote_output(pool, wanted), quote_output(pool, got));
    json_decref(wanted);
    return message;
}

static bool agree_in(const Outcome *left, const Outcome *right, const char *key) {
    const json_t *one = json_object_get(left->json, key);
    const json_t *other = json_object_get(right->json, key);
    return one == NULL || other == NULL || json_equal(one, other);
}

bool outcomes_agree(const Outcome *left, const Outcome *right) {
    return agree_in(left, right, "status") && agree_in(left, right, "stats") &&
           agree_in(left, right, "output");
}

bool outcome_inputs_agree(const Outcome *outcome, json_t *seen) {
    if (json_object_get(outcome->json, "unrepeatable") != NULL) {
        return true;
    }
    bool agree = true;
    const char *digest = NULL;
    json_t *input = NULL;
    json_object_foreach(json_object_get(outcome->json, "inputs"), digest, input) {
        Buffer name = {0};
        buffer_format(&name, "%s %s", json_text_at(input, "source"), json_text_at(input, "name"));
        if (json_object_get(seen, name.bytes) == NULL) {
            json_object_set(seen, name.bytes, input);
        }
        agree = agree && json_equal(json_object_get(seen, name.bytes), input);
        buffer_free(&name);
    }
    return agree;
}
