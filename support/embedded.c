/* scripts/embed.sh generates the table that this searches. */
#include "support/embedded.h"

#include <string.h>

const EmbeddedFile *embedded_file(const char *path) {
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strcmp(file->path, path) == 0) {
            return file;
        }
    }
    return NULL;
}
