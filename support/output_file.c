#include "support/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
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

/* Opening such a file again would lose what the stream has already written to it. */
static int standard_stream(const struct stat *file) {
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
        struct stat stream;
        if (fstat(fd, &stream) == 0 && same_file(file, &stream)) {
            return fd;
        }
    }
    return NO_STREAM;
}

static bool write_all(int fd, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t count = write(fd, bytes, length);
        if (count >= 0) {
            bytes += count;
            length -= (size_t)count;
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool write_and_close(int fd, const char *bytes, size_t length) {
    if (fd < 0) {
        return false;
    }
    bool written = write_all(fd, bytes, length);
    int error = errno;
    bool closed = close(fd) == 0;
    return written ? closed : fail_with(error);
}

static int create_draft(const Target *target, Target *draft) {
    for (unsigned attempt = 0;; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".paisim-%d-%u.partial", (int)getpid(), attempt);
        *draft = *target;
        if (!move_target(draft, name)) {
            return -1;
        }
        int fd = open(draft->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0 || errno != EEXIST) {
            return fd;
        }
    }
}

/* `old` is NULL when the file is new. */
static bool replace(const char *path, const struct stat *old, const char *bytes, size_t length) {
    Target target;
    Target draft;
    if (!find_target(path, &target) || (old != NULL && access(path, W_OK) != 0)) {
        return false;
    }
    int fd = create_draft(&target, &draft);
    if (fd < 0) {
        return false;
    }
    if (old != NULL) {
        fchmod(fd, old->st_mode & ACCESSPERMS);
    }
    if (write_and_close(fd, bytes, length) && rename(draft.path, target.path) == 0) {
        return true;
    }
    int error = errno;
    unlink(draft.path);
    return fail_with(error);
}

static bool write_file(const char *path, const char *bytes, size_t length) {
    struct stat file;
    if (stat(path, &file) != 0) {
        return replace(path, NULL, bytes, length);
    }
    int stream = standard_stream(&file);
    if (stream != NO_STREAM) {
        return fflush(stdout) == 0 && write_all(stream, bytes, length);
    }
    if (S_ISREG(file.st_mode)) {
        return replace(path, &file, bytes, length);
    }
    return write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, length);
}

bool output_file_write(const char *path, const void *bytes, size_t length, Problem *problem) {
    return write_file(path, bytes, length) || cannot_write(path, problem);
}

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
    } else if (errno != ENOENT || path[0] == '\0') {
        return false;
    }
    Target target;
    Target draft;
    int fd = find_target(path, &target) ? create_draft(&target, &draft) : -1;
    if (fd < 0) {
        return false;
    }
    close(fd);
    unlink(draft.path);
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
