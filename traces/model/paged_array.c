/* A direct-mapped, write-back cache of the file's pages: page N can be only in frame
 * N % FRAME_COUNT, whose tag is then N / FRAME_COUNT. No item straddles two pages. */
#include "traces/model/paged_array.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/memory.h"
#include "traces/read/temporary_file.h"

enum {
    PAGE_BYTES = 4096,
    FRAME_COUNT = 1024,
};

struct PagedArray {
    size_t item_bytes;
    FILE *file; /* NULL until a changed page has to leave its frame. */
    int64_t tags[FRAME_COUNT];
    bool changed[FRAME_COUNT];
    char *frames[FRAME_COUNT]; /* Each is NULL until it is first used. */
    int64_t frames_reached;    /* None from here on has been used. */
};

PagedArray *paged_create(size_t item_bytes) {
    PagedArray *array = must_allocate(1, sizeof *array);
    array->item_bytes = item_bytes;
    return array;
}

void paged_free(PagedArray *array) {
    if (array->file != NULL) {
        fclose(array->file);
    }
    for (int64_t frame = 0; frame < array->frames_reached; frame++) {
        free(array->frames[frame]);
    }
    free(array);
}

static void load_page(PagedArray *array, int64_t page) {
    const int64_t frame = page % FRAME_COUNT;
    char *bytes = array->frames[frame];
    if (array->changed[frame]) {
        array->file = array->file != NULL ? array->file : temporary_open();
        const off_t offset = (array->tags[frame] * FRAME_COUNT + frame) * PAGE_BYTES;
        errno = ENOSPC; /* A short write sets no cause of its own. */
        temporary_check(pwrite(fileno(array->file), bytes, PAGE_BYTES, offset) == PAGE_BYTES);
    }
    array->tags[frame] = page / FRAME_COUNT;
    array->changed[frame] = false;
    memset(bytes, 0, PAGE_BYTES);
    temporary_check(array->file == NULL ||
                    pread(fileno(array->file), bytes, PAGE_BYTES, page * PAGE_BYTES) >= 0);
}

static void *find_item(PagedArray *array, int64_t index, bool change) {
    const int64_t per_page = (int64_t)(PAGE_BYTES / array->item_bytes);
    const int64_t page = index / per_page;
    const int64_t frame = page % FRAME_COUNT;
    if (array->frames[frame] == NULL) {
        array->frames[frame] = must_allocate(1, PAGE_BYTES);
        array->frames_reached = frame < array->frames_reached ? array->frames_reached : frame + 1;
    }
    if (array->tags[frame] != page / FRAME_COUNT) {
        load_page(array, page);
    }
    array->changed[frame] |= change;
    return array->frames[frame] + (size_t)(index % per_page) * array->item_bytes;
}

const void *paged_read(PagedArray *array, int64_t index) {
    return find_item(array, index, false);
}

void *paged_change(PagedArray *array, int64_t index) {
    return find_item(array, index, true);
}
