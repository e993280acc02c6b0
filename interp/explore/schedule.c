/* Schedules as text, and the settings of the machine under which they are followed. */
#include "interp/explore/schedule.h"
#include "interp/text/lexer.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool parse_number(const char **text, uint32_t limit, uint32_t *number) {
    if (!isdigit((unsigned char)**text)) {
        return false;
    }
    char *end = NULL;
    const unsigned long value = strtoul(*text, &end, 10);
    *text = end;
    *number = (uint32_t)value;
    return value < limit;
}

bool schedule_parse(const char *text, Buffer *turns, Problem *problem) {
    if (strcmp(text, "default") == 0) {
        return true;
    }
    const char *rest = text;
    uint32_t earliest = 0;
    do {
        Turn turn;
        if (!parse_number(&rest, MAX_STEPS, &turn.step) || *rest++ != ':' ||
            !parse_number(&rest, MAX_CES, &turn.ce) || turn.step < earliest ||
            (*rest != ',' && *rest != '\0')) {
            return problem_set(problem, STATUS_USAGE,
                               "'%s' is not a schedule: expected 'default', or STEP:CE,STEP:CE,... "
                               "with rising steps, as `paisim explore` prints it",
                               text);
        }
        buffer_append(turns, &turn, sizeof turn);
        earliest = turn.step + 1;
    } while (*rest++ == ',');
    return true;
}

void schedule_format(Buffer *text, const Turn *turns, size_t count) {
    if (count == 0) {
        buffer_append_text(text, "default");
    }
    for (size_t i = 0; i < count; i++) {
        buffer_format(text, "%s%" PRIu32 ":%" PRIu32, i > 0 ? "," : "", turns[i].step, turns[i].ce);
    }
}

/* The machine must be made before the program is read, so this looks at its tokens alone. */
bool uses_textbook_library(const char *text, size_t length) {
    Reader reader = {.text = text, .length = length, .position = {.line = 1, .column = 1}};
    TokenKind previous = TOKEN_END;
    for (Token token = next_token(&reader); token.kind != TOKEN_END; token = next_token(&reader)) {
        if (token.kind == TOKEN_LANGUAGE ||
            (previous == TOKEN_OPEN && token_spells(token, "sicp"))) {
            return true;
        }
        previous = token.kind;
    }
    return false;
}

static bool uses_srfi_18(const char *text, size_t length) {
    Reader reader = {.text = text, .length = length, .position = {.line = 1, .column = 1}};
    bool after_srfi = false;
    for (Token token = next_token(&reader); token.kind != TOKEN_END; token = next_token(&reader)) {
        if (after_srfi && token_spells(token, "18")) {
            return true;
        }
        after_srfi = token_spells(token, "srfi");
    }
    return false;
}

void schedule_prepare_machine(Machine *machine, const char *text, size_t length) {
    /* The textbook and SRFI 18 have no CEs, so each of their processes must find one free. */
    const int64_t textbook_ces = 8;
    if (machine->hardware.processors < textbook_ces &&
        (uses_textbook_library(text, length) || uses_srfi_18(text, length))) {
        machine->hardware.processors = textbook_ces;
    }
    machine->hardware.quantum = 0;
    machine->time_slice = 0;
    machine->hardware.link_latency = 0;
    machine->hardware.link_send = 0;
    machine->hardware.memory_model = MEMORY_FLAT;
    machine->policy = POLICY_FIFO;
    machine->collector = COLLECTOR_SEQUENTIAL;
    if (machine->placement == PLACEMENT_SWAP) {
        machine->placement = PLACEMENT_NONE;
    }
}
