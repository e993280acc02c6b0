/* The readers take paths, so each input is first saved as a file. */
#include "tests/fuzz/support/fuzz.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/memory.h"

void require(bool holds, const char *property, const char *detail) {
    if (!holds) {
        fprintf(stderr, "failed check: %s\n%s\n", property, detail);
        abort();
    }
}

void require_refusal(const Problem *problem) {
    require(problem->status == STATUS_USAGE && problem->text[0] != '\0',
            "a bad file is bad usage, with a message", problem->text);
}

const char *save_input(const uint8_t *data, size_t size) {
    const char *const path = "input.json";
    static int file = -1;
    if (file < 0) {
        file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    }
    require(pwrite(file, data, size, 0) == (ssize_t)size && ftruncate(file, (off_t)size) == 0,
            "the input can be saved", path);
    return path;
}

/* A path could also be spelt with the escapes \/ and \uXXXX, or in UTF-16. */
bool may_leave_folder(const uint8_t *data, size_t size) {
    static const char *const marks[] = {"\"/", "../", "\\/", "\\u002"};
    bool found = memchr(data, '\0', size) != NULL;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        found = found || memmem(data, size, marks[i], strlen(marks[i])) != NULL;
    }
    return found;
}
