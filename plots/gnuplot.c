#include "plots/gnuplot.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STREAM_COUNT = 3
};

static void read_from_start(int fd, Buffer *contents) {
    char block[BUFSIZ];
    ssize_t length = 0;
    buffer_clear(contents);
    while ((length = pread(fd, block, sizeof block, (off_t)contents->length)) > 0) {
        buffer_append(contents, block, (size_t)length);
    }
}

/* Returns 0 or an errno value. */
static int spawn_and_wait(const int streams[STREAM_COUNT], int *wait_status) {
    char name[] = "gnuplot";
    char no_start_up_files[] = "--default-settings";
    char *const arguments[] = {name, no_start_up_files, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAM_COUNT; i++) {
        posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    }
    /* An inherited SIG_IGN would discard the exit status. */
    signal(SIGCHLD, SIG_DFL);
    pid_t child = 0;
    const int error = posix_spawnp(&child, name, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        return error;
    }
    return TEMP_FAILURE_RETRY(waitpid(child, wait_status, 0)) < 0 ? errno : 0;
}

static bool fail_with_messages(int error_fd, Problem *problem) {
    Buffer messages = {0};
    read_from_start(error_fd, &messages);
    while (messages.length > 0 && messages.bytes[messages.length - 1] == '\n') {
        messages.bytes[--messages.length] = '\0';
    }
    problem_set(problem, STATUS_HOST, "gnuplot failed to draw the chart%s%s",
                messages.length > 0 ? ":\n" : "", buffer_text(&messages));
    buffer_free(&messages);
    return false;
}

static bool run_with(const int streams[STREAM_COUNT], const Buffer *script, Buffer *picture,
                     Problem *problem) {
    if (pwrite(streams[STDIN_FILENO], script->bytes, script->length, 0) !=
        (ssize_t)script->length) {
        return problem_set(problem, STATUS_HOST, "no room for gnuplot's script");
    }
    int wait_status = 0;
    const int error = spawn_and_wait(streams, &wait_status);
    if (error == ENOENT) {
        return problem_set(problem, STATUS_HOST,
                           "gnuplot is missing, and charts need it (on Debian: sudo apt install "
                           "gnuplot-nox)");
    }
    if (error != 0) {
        return problem_set(problem, STATUS_HOST, "cannot run gnuplot: %s", strerror(error));
    }
    read_from_start(streams[STDOUT_FILENO], picture);
    if (wait_status != 0 || picture->length == 0) {
        return fail_with_messages(streams[STDERR_FILENO], problem);
    }
    return true;
}

bool gnuplot_run(const Buffer *script, Buffer *picture, Problem *problem) {
    /* Files in memory, unlike pipes, never fill up while the other side waits. */
    int streams[STREAM_COUNT];
    int opened = 0;
    for (; opened < STREAM_COUNT; opened++) {
        streams[opened] = memfd_create("gnuplot", MFD_CLOEXEC);
        if (streams[opened] < 0) {
            problem_set(problem, STATUS_HOST, "cannot run gnuplot: %s", strerror(errno));
            break;
        }
    }
    const bool drawn = opened == STREAM_COUNT && run_with(streams, script, picture, problem);
    for (int i = 0; i < opened; i++) {
        close(streams[i]);
    }
    return drawn;
}
