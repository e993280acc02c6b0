#include "traces/read/spool.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/memory.h"
#include "traces/read/temporary_file.h"

void spool_fail(void) {
    Problem problem;
    temporary_file_fail(errno, &problem);
    fprintf(stderr, "paisim: %s\n", problem.text);
    exit(STATUS_HOST);
}

FILE *spool_open(void) {
    const int descriptor = temporary_file_open();
    spool_insist(descriptor >= 0);
    FILE *spool = fdopen(descriptor, "w+");
    spool_insist(spool != NULL);
    spool_seek(spool, 0);
    return spool;
}

int64_t spool_append(FILE *spool, const void *bytes, size_t length) {
    const int64_t offset = ftello(spool);
    spool_insist(offset >= 0 && fwrite(bytes, 1, length, spool) == length);
    return offset;
}

void spool_read(FILE *spool, int64_t offset, size_t length, Buffer *bytes) {
    char *copy = must_allocate(length + 1, 1);
    spool_insist(fseeko(spool, offset, SEEK_SET) == 0 && fread(copy, 1, length, spool) == length);
    buffer_append(bytes, copy, length);
    free(copy);
}

void spool_seek(FILE *spool, int64_t offset) {
    spool_insist(fseeko(spool, offset, SEEK_SET) == 0 && fflush(spool) == 0 &&
                 lseek(fileno(spool), offset, SEEK_SET) == offset);
}
