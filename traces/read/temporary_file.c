#include "traces/read/temporary_file.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/buffer.h"

static const char *folder(void) {
    const char *chosen = getenv("TMPDIR");
    return chosen != NULL && chosen[0] != '\0' ? chosen : "/tmp";
}

int temporary_file_open(void) {
    Buffer path = {0};
    buffer_format(&path, "%s/paisim-XXXXXX", folder());
    const int descriptor = mkostemp(path.bytes, O_CLOEXEC);
    if (descriptor >= 0) {
        unlink(path.bytes);
    }
    buffer_free(&path);
    return descriptor;
}

bool temporary_file_fail(int error, Problem *problem) {
    return problem_set(problem, STATUS_HOST,
                       "%s: cannot keep a temporary file: %s; set TMPDIR to another folder",
                       folder(), strerror(error));
}
