/* The time left assumes that the remaining runs take as long as those so far. */
#include "cli/terminal/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    BAR_COLUMNS = 24
};

static double now_in_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void progress_show(size_t done, size_t total) {
    static double start;
    if (done >= total) {
        fputs("\r\033[K", stderr);
        return;
    }
    char bar[BAR_COLUMNS + 1] = "";
    for (size_t i = 0; i < BAR_COLUMNS; i++) {
        bar[i] = i < done * BAR_COLUMNS / total ? '#' : '-';
    }
    fprintf(stderr, "\r\033[K[%s] %zu of %zu runs", bar, done, total);
    if (done == 0) {
        start = now_in_seconds();
        return;
    }
    const long left =
        (long)((now_in_seconds() - start) * (double)(total - done) / (double)done) + 1;
    fprintf(stderr, ", about %ld:%02ld left", left / 60, left % 60);
}

Progress *progress_unless(bool quiet) {
    return !quiet && isatty(STDERR_FILENO) ? progress_show : NULL;
}
