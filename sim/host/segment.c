/* The file comes from shm_open or memfd_create, and posix_fallocate commits its pages. */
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

static bool cannot_reserve(size_t bytes, const char *cause, Problem *problem) {
    return problem_set(problem, STATUS_HOST,
                       "cannot reserve %zu MiB of address space for shared memory: %s", bytes >> 20,
                       cause);
}

bool segment_create(Segment *segment, size_t bytes, Problem *problem) {
    const size_t mapped_bytes = bytes + GRANULE_BYTES;
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < mapped_bytes) {
        return cannot_reserve(bytes, "the file size limit (ulimit -f) is lower", problem);
    }
    const int file = open_nameless_file(mapped_bytes);
    if (file < 0) {
        return cannot_reserve(bytes, strerror(errno), problem);
    }
    char *mapping = MAP_FAILED;
    if (ftruncate(file, (off_t)mapped_bytes) == 0) {
        mapping = mmap(NULL, mapped_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    }
    if (mapping == MAP_FAILED) {
        cannot_reserve(bytes, strerror(errno), problem);
        close(file);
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
    close(segment->file);
    munmap(segment->mapping, segment->mapped_bytes);
}

static off_t offset_of(const Segment *segment, const void *address) {
    return (const char *)address - segment->mapping;
}

bool segment_commit(const Segment *segment, const void *start, size_t bytes, Problem *problem) {
    int error = bytes > 0 ? EINTR : 0;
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

void segment_release(const Segment *segment, const void *start, size_t bytes) {
    fallocate(segment->file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset_of(segment, start),
              (off_t)bytes);
}
