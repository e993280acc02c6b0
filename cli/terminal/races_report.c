/* Each race is a heading and its two accesses. The verdict comes last. */
#include "cli/terminal/races_report.h"

#include <string.h>

#include "support/memory.h"
#include "traces/read/members.h"

static void describe_birth(Buffer *out, const json_t *birth) {
    static const char *const phrases[][2] = {
        {"spawn", "spawned"},
        {"future", "a future made"},
        {"operand", "a parallel operand made"},
        {"exlambda", "the body of an exclusive closure called"},
        {"thread", "a thread started"},
    };
    for (size_t i = 0; i < COUNT_OF(phrases); i++) {
        if (strcmp(phrases[i][0], member_text(birth, "kind", "")) == 0) {
            buffer_format(out, "process %lld, %s at %s\n",
                          (long long)json_integer_value(json_object_get(birth, "process")),
                          phrases[i][1], member_text(birth, "at", "an unknown place"));
            return;
        }
    }
    buffer_append_text(out, "the main process\n");
}

static void describe_access(Buffer *out, const json_t *access) {
    buffer_format(out, "  %s at %s\n", member_text(access, "kind", ""),
                  member_text(access, "at", "an unknown place"));
    const json_t *lineage = json_object_get(access, "lineage");
    const size_t count = json_array_size(lineage);
    for (size_t i = 0; i < count; i++) {
        buffer_append_text(out, i == 0 ? "    in " : "    by ");
        describe_birth(out, json_array_get(lineage, i));
    }
    if (strcmp(member_text(json_array_get(lineage, count - 1), "kind", ""), "main") != 0) {
        buffer_append_text(out, "    ...\n");
    }
}

static void describe_race(Buffer *out, const json_t *race) {
    const char *type = member_text(race, "type", "");
    const char *made_at = member_text(race, "made_at", NULL);
    if (strcmp(type, "variable") == 0) {
        buffer_format(out, "Race on the variable %s\n", member_text(race, "name", "of a macro"));
    } else if (made_at != NULL) {
        buffer_format(out, "Race on a %s made at %s\n", type, made_at);
    } else {
        buffer_format(out, "Race on a literal %s\n", type);
    }
    describe_access(out, json_object_get(race, "first"));
    describe_access(out, json_object_get(race, "second"));
    buffer_append_byte(out, '\n');
}

void races_report(Buffer *out, const json_t *report) {
    const json_t *races = json_object_get(report, "races");
    const size_t count = json_array_size(races);
    for (size_t i = 0; i < count; i++) {
        describe_race(out, json_array_get(races, i));
    }
    if (count > 0) {
        buffer_format(out,
                      "%zu race%s. Nothing orders the two accesses, so either may come first.\n"
                      "`paisim explore` shows what can go wrong.\n",
                      count, count == 1 ? "" : "s");
    } else if (json_is_true(json_object_get(report, "finished"))) {
        buffer_append_text(
            out,
            "No races: in this run, each write was ordered with every other use of its data.\n"
            "That says nothing of code that did not run, or of locks taken in another order,\n"
            "and the output may still depend on the schedule. `paisim explore` tries others.\n");
    } else {
        buffer_append_text(out, "No races before the run stopped. The rest was not checked.\n");
    }
}
