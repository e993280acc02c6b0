/* The file comes from shm_open or memfd_create, and posix_fallocate commits its pages. Where a
 * file may not be that big, the memory is anonymous, and Linux commits a page when it is touched.
 */
#include "sim/host/segment.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool has_room(int file, size_t bytes) {
    struct statvfs space;
    return fstatvfs(file, &space) == 0 && (uint64_t)space.f_bavail * space.f_frsize >= bytes;
}

/* A container's /dev/shm is often tiny or missing. A memfd is the same memory without the quota. */
static int open_nameless_file(size_t bytes) {
    char name[32];
    snprintf(name, sizeof name, "/paisim-%ld", (long)getpid());
    const int file = shm_open(name, O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
    if (file >= 0) {
        shm_unlink(name);
        if (has_room(file, bytes)) {
            return file;
        }
        close(file);
    }
    return memfd_create("paisim", MFD_CLOEXEC);
}

static void close_file(int file) {
    if (file >= 0) {
        close(file);
    }
}

static bool cannot_reserve(size_t bytes, const char *cause, Problem *problem) {
    return problem_set(problem, STATUS_HOST,
                       "cannot reserve %zu MiB of address space for shared memory: %s", bytes >> 20,
                       cause);
}

/* The limit on a file's size (ulimit -f) applies to named shared memory, but not to anonymous. */
static bool may_use_file(size_t bytes) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur >= bytes;
}

bool segment_create(Segment *segment, size_t bytes, Problem *problem) {
    const size_t mapped_bytes = bytes + GRANULE_BYTES;
    const int protection = PROT_READ | PROT_WRITE;
    int file = -1;
    char *mapping = MAP_FAILED;
    if (may_use_file(mapped_bytes)) {
        file = open_nameless_file(mapped_bytes);
        if (file >= 0 && ftruncate(file, (off_t)mapped_bytes) == 0) {
            mapping = mmap(NULL, mapped_bytes, protection, MAP_SHARED, file, 0);
        }
    } else {
        const int flags = MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE;
        mapping = mmap(NULL, mapped_bytes, protection, flags, -1, 0);
    }
    if (mapping == MAP_FAILED) {
        cannot_reserve(bytes, strerror(errno), problem);
        close_file(file);
        return false;
    }
    /* A core dump would fill in every hole. */
    madvise(mapping, mapped_bytes, MADV_DONTDUMP);
    const size_t padding = whole_granules((uintptr_t)mapping) - (uintptr_t)mapping;
    *segment = (Segment){file, mapping, mapped_bytes, mapping + padding};
    return true;
}

void segment_destroy(const Segment *segment) {
    /* The description may lie inside the mapping. */
    close_file(segment->file);
    munmap(segment->mapping, segment->mapped_bytes);
}

static off_t offset_of(const Segment *segment, const void *address) {
    return (const char *)address - segment->mapping;
}

bool segment_commit(const Segment *segment, const void *start, size_t bytes, Problem *problem) {
    int error = bytes > 0 && segment->file >= 0 ? EINTR : 0;
    while (error == EINTR) {
        error = posix_fallocate(segment->file, offset_of(segment, start), (off_t)bytes);
    }
    if (error != 0) {
        return problem_set(problem, STATUS_HOST,
                           "the host has no room for %zu KiB more of shared memory: %s",
                           bytes >> 10, strerror(error));
    }
    return true;
}

void segment_prefault(void *start, size_t bytes) {
    /* Only a hint, which Linux before 5.14 lacks. */
#ifdef MADV_POPULATE_WRITE
    madvise(start, bytes, MADV_POPULATE_WRITE);
#else
    (void)start;
    (void)bytes;
#endif
}

void segment_release(void *start, size_t bytes) {
    madvise(start, bytes, MADV_REMOVE);
}
