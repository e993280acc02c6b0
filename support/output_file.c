/* A regular file is written under a temporary name in the same folder, and then renamed over its
 * target. */
#include "support/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/memory.h"

enum {
    MAX_LINKS = 40,
    NO_STREAM = -1,
};

/* Where a path leads once its links are followed. The file need not exist. */
typedef struct {
    char path[PATH_MAX];
    size_t folder_length; /* Up to and including the last slash. */
} Target;

/* The static functions here that return bool leave the cause of a failure in errno. */
static bool fail_with(int error) {
    errno = error;
    return false;
}

static bool cannot_write(const char *path, Problem *problem) {
    return problem_set(problem, STATUS_HOST, "cannot write %s: %s", path, strerror(errno));
}

static bool same_file(const struct stat *left, const struct stat *right) {
    return left->st_dev == right->st_dev && left->st_ino == right->st_ino;
}

static bool move_target(Target *target, const char *path) {
    size_t start = path[0] == '/' ? 0 : target->folder_length;
    size_t length = strlen(path);
    if (start + length >= sizeof target->path) {
        return fail_with(ENAMETOOLONG);
    }
    memcpy(target->path + start, path, length + 1);
    const char *slash = strrchr(target->path, '/');
    target->folder_length = slash == NULL ? 0 : (size_t)(slash - target->path) + 1;
    return true;
}

static bool find_target(const char *path, Target *target) {
    *target = (Target){.path = "./", .folder_length = 2};
    if (path[0] == '\0') {
        return fail_with(ENOENT);
    }
    char link[PATH_MAX];
    for (int links = 0; links < MAX_LINKS; links++) {
        if (!move_target(target, path)) {
            return false;
        }
        ssize_t length = readlink(target->path, link, sizeof link - 1);
        if (length < 0) {
            return errno == EINVAL || errno == ENOENT;
        }
        link[length] = '\0';
        path = link;
    }
    return fail_with(ELOOP);
}

/* Returns the descriptor of standard output or standard error if it is this file. Opening the
 * file again would lose what has already been written to it. */
static int standard_stream(const struct stat *file) {
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
        struct stat stream;
        if (fstat(fd, &stream) == 0 && same_file(file, &stream)) {
            return fd;
        }
    }
    return NO_STREAM;
}

static int create_temporary(const Target *target, Target *temporary) {
    for (unsigned attempt = 0;; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".paisim-%d-%u.partial", (int)getpid(), attempt);
        *temporary = *target;
        if (!move_target(temporary, name)) {
            return -1;
        }
        int fd = open(temporary->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0 || errno != EEXIST) {
            return fd;
        }
    }
}

/* ---- Streams ---- */

struct OutputStream {
    const char *path;
    FILE *file;
    bool has_temporary;
    Target target;
    Target temporary;
};

/* The stream whose temporary file the signal handler removes. */
static const OutputStream *volatile guarded;

/* `old` is NULL when the file is new. */
static int open_temporary(OutputStream *stream, const struct stat *old) {
    if (!find_target(stream->path, &stream->target) ||
        (old != NULL && access(stream->path, W_OK) != 0)) {
        return -1;
    }
    int fd = create_temporary(&stream->target, &stream->temporary);
    stream->has_temporary = fd >= 0;
    if (fd >= 0 && old != NULL) {
        fchmod(fd, old->st_mode & ACCESSPERMS);
    }
    return fd;
}

static int open_descriptor(OutputStream *stream) {
    struct stat file;
    if (stat(stream->path, &file) != 0) {
        return open_temporary(stream, NULL);
    }
    int standard = standard_stream(&file);
    if (standard != NO_STREAM) {
        return fflush(stdout) == 0 ? fcntl(standard, F_DUPFD_CLOEXEC, 0) : -1;
    }
    return S_ISREG(file.st_mode) ? open_temporary(stream, &file)
                                 : open(stream->path, O_WRONLY | O_CLOEXEC);
}

static OutputStream *open_stream(const char *path, bool guard, Problem *problem) {
    OutputStream *stream = must_allocate(1, sizeof *stream);
    stream->path = path;
    if (guard) {
        guarded = stream;
    }
    int fd = open_descriptor(stream);
    stream->file = fd >= 0 ? fdopen(fd, "w") : NULL;
    if (stream->file != NULL) {
        return stream;
    }
    cannot_write(path, problem);
    if (fd >= 0) {
        close(fd);
    }
    output_stream_abandon(stream);
    return NULL;
}

FILE *output_stream_file(const OutputStream *stream) {
    return stream->file;
}

static void remove_temporary_and_die(int number) {
    if (guarded != NULL && guarded->has_temporary) {
        unlink(guarded->temporary.path);
    }
    signal(number, SIG_DFL);
    raise(number);
}

OutputStream *output_stream_open(const char *path, Problem *problem) {
    static const int signals[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (signal(signals[i], remove_temporary_and_die) == SIG_IGN) {
            signal(signals[i], SIG_IGN);
        }
    }
    return open_stream(path, true, problem);
}

void output_stream_abandon(OutputStream *stream) {
    if (stream->file != NULL) {
        fclose(stream->file);
    }
    if (stream->has_temporary) {
        unlink(stream->temporary.path);
    }
    if (guarded == stream) {
        guarded = NULL;
    }
    free(stream);
}

bool output_stream_finish(OutputStream *stream, Problem *problem) {
    bool written = !ferror(stream->file);
    bool closed = fclose(stream->file) == 0;
    stream->file = NULL;
    bool whole =
        written && closed &&
        (!stream->has_temporary || rename(stream->temporary.path, stream->target.path) == 0);
    if (whole) {
        stream->has_temporary = false;
    } else {
        cannot_write(stream->path, problem);
    }
    output_stream_abandon(stream);
    return whole;
}

bool output_file_write(const char *path, const void *bytes, size_t length, Problem *problem) {
    OutputStream *stream = open_stream(path, false, problem);
    if (stream == NULL) {
        return false;
    }
    if (length > 0) {
        fwrite(bytes, 1, length, stream->file);
    }
    return output_stream_finish(stream, problem);
}

/* ---- Checks and folders ---- */

static bool is_writable(const char *path) {
    struct stat file;
    if (stat(path, &file) == 0) {
        if (S_ISDIR(file.st_mode)) {
            return fail_with(EISDIR);
        }
        if (standard_stream(&file) != NO_STREAM) {
            return true;
        }
        if (access(path, W_OK) != 0) {
            return false;
        }
        if (!S_ISREG(file.st_mode)) {
            return true;
        }
    } else if (errno != ENOENT) {
        return false;
    }
    Target target;
    Target temporary;
    int fd = find_target(path, &target) ? create_temporary(&target, &temporary) : -1;
    if (fd < 0) {
        return false;
    }
    close(fd);
    unlink(temporary.path);
    return true;
}

bool output_file_check(const char *path, Problem *problem) {
    return is_writable(path) || cannot_write(path, problem);
}

static bool find_folder(const Target *target, struct stat *status) {
    Target folder = *target;
    return move_target(&folder, ".") && stat(folder.path, status) == 0;
}

bool output_file_overwrites(const char *output, const char *other) {
    struct stat left;
    struct stat right;
    if (stat(output, &left) == 0) {
        return S_ISREG(left.st_mode) && stat(other, &right) == 0 && same_file(&left, &right);
    }
    Target first;
    Target second;
    return find_target(output, &first) && find_target(other, &second) &&
           strcmp(first.path + first.folder_length, second.path + second.folder_length) == 0 &&
           find_folder(&first, &left) && find_folder(&second, &right) && same_file(&left, &right);
}

static bool make_one_folder(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0) {
        return S_ISDIR(status.st_mode) || fail_with(ENOTDIR);
    }
    return mkdir(path, 0777) == 0 || errno == EEXIST;
}

bool output_folder_make(const char *path, Problem *problem) {
    char *prefix = must_copy_text(path);
    bool ok = true;
    for (size_t i = 0; ok && path[i] != '\0'; i++) {
        if (i > 0 && path[i] == '/') {
            prefix[i] = '\0';
            ok = make_one_folder(prefix);
            prefix[i] = '/';
        }
    }
    ok = (ok && make_one_folder(path)) ||
         problem_set(problem, STATUS_HOST, "cannot make the folder %s: %s", path, strerror(errno));
    free(prefix);
    return ok;
}
