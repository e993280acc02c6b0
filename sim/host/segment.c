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

/* Linux has these from 5.14 and 6.1 on, and refuses them before. Older C libraries lack the names.
 */
#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23
#endif
#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25
#endif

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

static bool map_memory(Segment *segment, size_t bytes) {
    int flags = MAP_SHARED | MAP_FIXED;
    if (may_use_file(bytes)) {
        segment->file = open_nameless_file(bytes);
        if (segment->file < 0 || ftruncate(segment->file, (off_t)bytes) != 0) {
            return false;
        }
    } else {
        flags |= MAP_ANONYMOUS | MAP_NORESERVE;
    }
    return mmap(segment->start, bytes, PROT_READ | PROT_WRITE, flags, segment->file, 0) !=
           MAP_FAILED;
}

bool segment_create(Segment *segment, size_t bytes, Problem *problem) {
    /* A huge page must be aligned both in the file and in the address space. */
    const size_t mapped_bytes = bytes + HUGE_PAGE_BYTES;
    char *mapping = mmap(NULL, mapped_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return cannot_reserve(bytes, strerror(errno), problem);
    }
    *segment = (Segment){-1, mapping, mapped_bytes, huge_page_of(mapping + HUGE_PAGE_BYTES)};
    if (!map_memory(segment, bytes)) {
        cannot_reserve(bytes, strerror(errno), problem);
        segment_destroy(segment);
        return false;
    }
    /* A core dump would fill in every hole. */
    madvise(mapping, mapped_bytes, MADV_DONTDUMP);
    return true;
}

void segment_destroy(const Segment *segment) {
    /* The description may lie inside the mapping. */
    close_file(segment->file);
    munmap(segment->mapping, segment->mapped_bytes);
}

static off_t offset_of(const Segment *segment, const void *address) {
    return (const char *)address - segment->start;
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

/* Most hosts give shared memory no huge pages unless asked in this way, and then only for a range
 * that already has a page. */
bool segment_populate_huge(void *start) {
    return segment_populate(start, 1) && madvise(start, HUGE_PAGE_BYTES, MADV_COLLAPSE) == 0;
}

bool segment_populate(void *start, size_t bytes) {
    return madvise(start, bytes, MADV_POPULATE_WRITE) == 0;
}

void segment_release(void *start, size_t bytes) {
    madvise(start, bytes, MADV_REMOVE);
}
