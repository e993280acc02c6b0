/* Starts every gnuplot first, and then waits for each in turn. */
#include "plots/gnuplot/gnuplot.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/memory.h"

enum {
    STREAM_COUNT = 3,
    REFUSAL = 2, /* The exit status of a script that cannot draw what was asked for. */
};

/* One gnuplot. Its standard streams are files in memory, which unlike pipes never fill up. */
typedef struct {
    int streams[STREAM_COUNT];
    int opened;
    pid_t child; /* 0 if it did not start. */
} Run;

static void read_from_start(int fd, Buffer *contents) {
    char block[BUFSIZ];
    ssize_t length = 0;
    buffer_clear(contents);
    while ((length = pread(fd, block, sizeof block, (off_t)contents->length)) > 0) {
        buffer_append(contents, block, (size_t)length);
    }
}

/* Whether the variable is a setting of gnuplot, or of the libraries with which it draws. */
static bool affects_pictures(const char *variable) {
    static const char *const starts[] = {"GNUTERM=", "GNUPLOT_", "CAIRO_", "PANGO",
                                         "TZ=",      "LANG",     "LC_"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (strncmp(variable, starts[i], strlen(starts[i])) == 0) {
            return true;
        }
    }
    return false;
}

/* The user's environment without such settings. The caller frees the array. */
static char **neutral_environment(void) {
    /* The time zone would change the length of a PDF's date. cairo 1.18 would also compress the
     * date, where blank_date cannot reach it, unless it is told to compress nothing. */
    static char fixed[][24] = {"LC_ALL=C.UTF-8", "TZ=UTC0", "CAIRO_DEBUG_PDF=1"};
    size_t count = 0;
    while (environ[count] != NULL) {
        count++;
    }
    char **variables = (char **)must_allocate(count + COUNT_OF(fixed) + 1, sizeof *variables);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!affects_pictures(environ[i])) {
            variables[kept++] = environ[i];
        }
    }
    for (size_t i = 0; i < COUNT_OF(fixed); i++) {
        variables[kept++] = fixed[i];
    }
    return variables;
}

/* Returns 0 or an errno value. */
static int spawn(Run *run) {
    char name[] = "gnuplot";
    char no_start_up_files[] = "--default-settings";
    /* gnuplot buffers a script that is named, but reads plain standard input a byte at a time. */
    char script[] = "/dev/stdin";
    char *const arguments[] = {name, no_start_up_files, script, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAM_COUNT; i++) {
        posix_spawn_file_actions_adddup2(&actions, run->streams[i], i);
    }
    /* An inherited SIG_IGN would discard the exit status. */
    signal(SIGCHLD, SIG_DFL);
    char **variables = neutral_environment();
    pid_t child = 0;
    const int error = posix_spawnp(&child, name, &actions, NULL, arguments, variables);
    run->child = error == 0 ? child : 0;
    free((void *)variables);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static bool fail_with_messages(int error_fd, bool refused, Problem *problem) {
    Buffer messages = {0};
    read_from_start(error_fd, &messages);
    while (messages.length > 0 && messages.bytes[messages.length - 1] == '\n') {
        messages.bytes[--messages.length] = '\0';
    }
    if (refused) {
        problem_set(problem, STATUS_USAGE, "%s", buffer_text(&messages));
    } else {
        problem_set(problem, STATUS_HOST, "gnuplot failed to draw the chart%s%s",
                    messages.length > 0 ? ":\n" : "", buffer_text(&messages));
    }
    buffer_free(&messages);
    return false;
}

static bool start(Run *run, const Buffer *script, Problem *problem) {
    for (; run->opened < STREAM_COUNT; run->opened++) {
        run->streams[run->opened] = memfd_create("gnuplot", MFD_CLOEXEC);
        if (run->streams[run->opened] < 0) {
            return problem_set(problem, STATUS_HOST, "cannot run gnuplot: %s", strerror(errno));
        }
    }
    if (pwrite(run->streams[STDIN_FILENO], script->bytes, script->length, 0) !=
        (ssize_t)script->length) {
        return problem_set(problem, STATUS_HOST, "no room for gnuplot's script");
    }
    const int error = spawn(run);
    if (error == ENOENT) {
        return problem_set(problem, STATUS_HOST,
                           "gnuplot is missing, and charts need it (on Debian: sudo apt install "
                           "gnuplot-nox)");
    }
    return error == 0 ||
           problem_set(problem, STATUS_HOST, "cannot run gnuplot: %s", strerror(error));
}

/* Overwrites a PDF's date with spaces. Removing it would break the PDF's table of offsets. */
static void blank_date(Buffer *picture) {
    static const char key[] = "/CreationDate (";
    char *date = memmem(picture->bytes, picture->length, key, strlen(key));
    if (date != NULL && strncmp(picture->bytes, "%PDF", 4) == 0) {
        const size_t length = strcspn(date, ")");
        memset(date, ' ', length + (date[length] == ')'));
    }
}

static bool collect(const Run *run, Buffer *picture, Problem *problem) {
    int wait_status = 0;
    if (TEMP_FAILURE_RETRY(waitpid(run->child, &wait_status, 0)) < 0) {
        return problem_set(problem, STATUS_HOST, "cannot run gnuplot: %s", strerror(errno));
    }
    read_from_start(run->streams[STDOUT_FILENO], picture);
    if (wait_status != 0 || picture->length == 0) {
        const bool refused = WIFEXITED(wait_status) && WEXITSTATUS(wait_status) == REFUSAL;
        return fail_with_messages(run->streams[STDERR_FILENO], refused, problem);
    }
    blank_date(picture);
    return true;
}

bool gnuplot_run(const Buffer *scripts, Buffer *pictures, size_t count, Problem *problem) {
    Run *runs = must_allocate(count, sizeof *runs);
    bool drawn = true;
    for (size_t i = 0; drawn && i < count; i++) {
        drawn = start(&runs[i], &scripts[i], problem);
    }
    for (size_t i = 0; i < count; i++) {
        if (runs[i].child != 0 && !collect(&runs[i], &pictures[i], problem)) {
            drawn = false;
        }
        for (int stream = 0; stream < runs[i].opened; stream++) {
            close(runs[i].streams[stream]);
        }
    }
    free(runs);
    return drawn;
}
