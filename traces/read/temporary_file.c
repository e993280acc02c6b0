/* A temporary file is unlinked as soon as it is made, so only its descriptor keeps it alive. */
#include "traces/read/temporary_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/buffer.h"
#include "support/temporary_folder.h"

void temporary_fail(void) {
    fprintf(stderr, "paisim: %s: cannot keep a temporary file: %s; set TMPDIR to another folder\n",
            temporary_folder(), strerror(errno));
    exit(STATUS_HOST);
}

FILE *temporary_open(void) {
    Buffer path = {0};
    buffer_format(&path, "%s/paisim-XXXXXX", temporary_folder());
    const int descriptor = mkostemp(path.bytes, O_CLOEXEC);
    temporary_check(descriptor >= 0);
    unlink(path.bytes);
    buffer_free(&path);
    FILE *file = fdopen(descriptor, "w+");
    temporary_check(file != NULL);
    temporary_seek(file, 0); /* The C library then knows the offset without a system call. */
    return file;
}

int64_t temporary_append(FILE *file, const void *bytes, size_t length) {
    const int64_t offset = ftello(file);
    temporary_check(offset >= 0 && fwrite(bytes, 1, length, file) == length);
    return offset;
}

void temporary_read(FILE *file, int64_t offset, void *bytes, size_t length) {
    temporary_check(fseeko(file, offset, SEEK_SET) == 0 && fread(bytes, 1, length, file) == length);
}

void temporary_seek(FILE *file, int64_t offset) {
    temporary_check(fseeko(file, offset, SEEK_SET) == 0 && fflush(file) == 0 &&
                    lseek(fileno(file), offset, SEEK_SET) == offset);
}
