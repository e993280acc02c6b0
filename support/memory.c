/* A request for zero bytes is rounded up to one, so that NULL always means failure. */
#include "support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/status.h"

static void *checked(void *block) {
    if (block == NULL) {
        fputs("paisim: the host is out of memory\n", stderr);
        _exit(STATUS_HOST);
    }
    return block;
}

void *must_allocate(size_t count, size_t size) {
    return checked(calloc(count > 0 ? count : 1, size > 0 ? size : 1));
}

void *must_resize(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, count > 0 ? count : 1, size > 0 ? size : 1));
}

char *must_copy_text(const char *text) {
    return checked(strdup(text));
}
