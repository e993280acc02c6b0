/* For `remove.sharing`: tells false sharing from true, so that a rerun can make either free.
 *
 * While CEs fight over a line, each one's first access after losing it is a miss. So the misses
 * show which words they are after. Sharing is true if another CE has missed on the same word, and
 * one of the two was writing. */
#include "sim/memory/system.h"

static WordUsers *users_of(const Ce *ce, uint64_t address) {
    return &ce->sim->memory->word_users[address % WATCHED_WORDS];
}

static bool is_other(const Ce *ce, uint16_t user) {
    return user != 0 && user != ce->id + 1;
}

/* Notes a miss on these words, and returns whether another CE has been after one of them. */
static bool is_true_sharing(const Ce *ce, uint64_t address, size_t words, Access access) {
    bool same_word = false;
    for (size_t i = 0; i < words; i++) {
        WordUsers *users = users_of(ce, address + i);
        if (users->address != address + i) {
            *users = (WordUsers){.address = address + i};
        }
        same_word |= is_other(ce, access == ACCESS_READ ? users->writer : users->latest);
        users->latest = (uint16_t)(ce->id + 1);
        users->writer = access == ACCESS_READ ? users->writer : users->latest;
    }
    return same_word;
}

bool sharing_is_free(Ce *ce, uint64_t line, uint64_t address, size_t words, Access access) {
    const Memory *memory = ce->sim->memory;
    const bool same_word = is_true_sharing(ce, address, words, access);
    /* A load that finds only clean copies is sharing too, if this CE lost its own to a write. */
    uint64_t *lost = &ce->sim->memory->ce_caches[ce->id].lost[line % LOST_LINES];
    const bool shared = *lost == line + 1 || (memory->holders > 1 &&
                                              coherence_survey(ce, line, access).supplier != NULL);
    *lost = *lost == line + 1 ? 0 : *lost;
    return shared && (ce->sim->hardware.removed_sharing == SHARING_ALL || !same_word);
}
