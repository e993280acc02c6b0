/* A file is known by its real path, so that "a", "./a" and a symbolic link to it share one copy. */
#include "interp/io/private_files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/temporary_folder.h"

typedef struct {
    char folder[PATH_MAX];
    char path[2 * PATH_MAX];
    const char *copy; /* NULL if the program has not changed the file. */
} Entry;

static const char *copy_of(const PrivateFiles *files, const char *path) {
    return json_string_value(json_object_get(files->copies, path));
}

/* Fails if the file's folder does not exist. */
static bool find_entry(const PrivateFiles *files, const char *name, bool follows_link,
                       Entry *entry) {
    const char *slash = strrchr(name, '/');
    const char *base = slash != NULL ? slash + 1 : name;
    if (*name == '\0' || strlen(base) > NAME_MAX || strlen(name) >= PATH_MAX) {
        errno = *name == '\0' ? ENOENT : ENAMETOOLONG;
        return false;
    }
    snprintf(entry->path, sizeof entry->path, "%.*s.", (int)(base - name), name);
    if (realpath(entry->path, entry->folder) == NULL) {
        return false;
    }
    snprintf(entry->path, sizeof entry->path, "%s/%s", entry->folder, base);
    char target[PATH_MAX];
    if (follows_link && copy_of(files, entry->path) == NULL && realpath(name, target) != NULL) {
        snprintf(entry->path, sizeof entry->path, "%s", target);
    }
    entry->copy = copy_of(files, entry->path);
    return true;
}

static bool add_copy(PrivateFiles *files, Entry *entry) {
    if (files->copies == NULL) {
        buffer_clear(&files->folder);
        buffer_format(&files->folder, "%s/paisim-XXXXXX", temporary_folder());
        if (mkdtemp(files->folder.bytes) == NULL) {
            return false;
        }
        files->copies = json_object();
    }
    Buffer copy = {0};
    buffer_format(&copy, "%s/%zu", files->folder.bytes, json_object_size(files->copies));
    json_object_set_new_nocheck(files->copies, entry->path, json_string_nocheck(copy.bytes));
    buffer_free(&copy);
    entry->copy = copy_of(files, entry->path);
    return true;
}

const char *private_path(const PrivateFiles *files, const char *name) {
    Entry entry;
    const bool changed =
        files->copies != NULL && find_entry(files, name, true, &entry) && entry.copy != NULL;
    return changed ? entry.copy : name;
}

int private_create(PrivateFiles *files, const char *name) {
    Entry entry;
    if (!find_entry(files, name, true, &entry)) {
        return -1;
    }
    if (entry.copy == NULL) {
        struct stat status;
        const bool exists = stat(name, &status) == 0;
        if (exists && S_ISDIR(status.st_mode)) {
            errno = EISDIR;
            return -1;
        }
        if (access(exists ? name : entry.folder, W_OK) != 0) {
            return -1;
        }
        if (exists && !S_ISREG(status.st_mode)) {
            /* What goes to a device or a pipe cannot be read back. */
            return open("/dev/null", O_WRONLY | O_CLOEXEC);
        }
        if (!add_copy(files, &entry)) {
            return -1;
        }
    }
    return open(entry.copy, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

int private_delete(PrivateFiles *files, const char *name) {
    Entry entry;
    if (!find_entry(files, name, false, &entry)) {
        return -1;
    }
    if (entry.copy != NULL) {
        return unlink(entry.copy);
    }
    struct stat status;
    if (lstat(name, &status) != 0 || access(entry.folder, W_OK) != 0) {
        return -1;
    }
    if (S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return -1;
    }
    return add_copy(files, &entry) ? 0 : -1;
}

void private_files_free(PrivateFiles *files) {
    const char *path = NULL;
    json_t *copy = NULL;
    json_object_foreach(files->copies, path, copy) {
        unlink(json_string_value(copy));
    }
    if (files->copies != NULL) {
        rmdir(files->folder.bytes);
    }
    json_decref(files->copies);
    buffer_free(&files->folder);
    *files = (PrivateFiles){0};
}
