/* docs/races.md describes the fields. */
#include "interp/races/findings.h"

#include "interp/runtime/positions.h"
#include "support/json_file.h"

Side describe_side(const Tasks *tasks, uint32_t task, Position at, Access access) {
    Side side = {.at = at, .access = access, .task = task};
    for (bool more = true; more && side.birth_count < LINEAGE_LENGTH;) {
        side.births[side.birth_count++] = *task_birth(tasks, task);
        more = task != 0;
        task = task_birth(tasks, task)->maker;
    }
    return side;
}

static json_t *place_to_json(Position position) {
    if (position.file == NULL) {
        return json_null();
    }
    Buffer text = {0};
    format_position(&text, position, "");
    json_t *place = json_file_string(buffer_text(&text));
    buffer_free(&text);
    return place;
}

static json_t *side_to_json(const Side *side) {
    json_t *lineage = json_array();
    uint32_t task = side->task;
    for (size_t i = 0; i < side->birth_count; i++) {
        const Birth *birth = &side->births[i];
        json_array_append_new(lineage, json_pack("{sI ss so}", "process", (json_int_t)task, "kind",
                                                 birth->kind, "at", place_to_json(birth->made_at)));
        task = birth->maker;
    }
    return json_pack("{so ss so}", "at", place_to_json(side->at), "kind",
                     side->access == ACCESS_READ ? "read" : "write", "lineage", lineage);
}

json_t *races_to_json(const Race *first) {
    json_t *races = json_array();
    for (const Race *race = first; race != NULL; race = race->next) {
        json_array_append_new(races, json_pack("{ss ss? so so so}", "type", race->type, "name",
                                               race->name, "made_at", place_to_json(race->made_at),
                                               "first", side_to_json(&race->first), "second",
                                               side_to_json(&race->second)));
    }
    return races;
}
