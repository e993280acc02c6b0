/* Where temporary files go. */
#pragma once

#include <stdlib.h>

static inline const char *temporary_folder(void) {
    const char *chosen = getenv("TMPDIR");
    return chosen != NULL && chosen[0] != '\0' ? chosen : "/tmp";
}
