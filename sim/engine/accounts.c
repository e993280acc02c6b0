/* Only the charges that a CE has made since it was last the earliest can lie beyond the end. */
#include "sim/engine/accounts.h"

#include <string.h>

#include "sim/engine/engine.h"

__extension__ typedef __int128 WideCycles;

static Cycles total(const Cycles spent[ACTIVITY_COUNT]) {
    Cycles sum = 0;
    for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
        sum += spent[activity];
    }
    return sum;
}

/* The order of those charges is not known, so each activity loses in proportion to its share. */
static void clip(Cycles spent[ACTIVITY_COUNT], const Cycles confirmed[ACTIVITY_COUNT], Cycles end) {
    Cycles excess = total(spent) - end;
    Cycles doubtful = total(spent) - total(confirmed);
    for (int activity = 0; activity < ACTIVITY_COUNT && excess > 0; activity++) {
        const Cycles recent = spent[activity] - confirmed[activity];
        const Cycles share = (Cycles)((WideCycles)excess * recent / doubtful);
        spent[activity] -= share;
        excess -= share;
        doubtful -= recent;
    }
}

void accounts_close(const CeState *state, Cycles end, Cycles spent[ACTIVITY_COUNT]) {
    static const Cycles nothing[ACTIVITY_COUNT] = {0};
    memcpy(spent, state->ce.engine->spent(state), sizeof nothing);
    if (total(spent) <= end) {
        spent[state->activity] += end - total(spent);
    } else {
        /* A CE that was killed may have left `confirmed` half written. */
        clip(spent, total(state->confirmed) <= end ? state->confirmed : nothing, end);
    }
}
