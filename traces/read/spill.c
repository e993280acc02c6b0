#include "traces/read/spill.h"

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

/* Page N can only be in frame N % FRAME_COUNT. */
struct Spill {
    size_t item_bytes;
    int file;
    int error;
    struct {
        int64_t turn; /* N / FRAME_COUNT */
        bool changed;
    } frames[FRAME_COUNT];
    _Alignas(max_align_t) char bytes[FRAME_COUNT][PAGE_BYTES];
};

Spill *spill_create(size_t item_bytes) {
    Spill *spill = must_allocate(1, sizeof *spill);
    spill->item_bytes = item_bytes;
    spill->file = -1;
    return spill;
}

void spill_destroy(Spill *spill) {
    if (spill->file >= 0) {
        close(spill->file);
    }
    free(spill);
}

static off_t place_in_file(const Spill *spill, int64_t frame) {
    return (spill->frames[frame].turn * FRAME_COUNT + frame) * PAGE_BYTES;
}

static void save_frame(Spill *spill, int64_t frame) {
    if (spill->file < 0) {
        spill->file = temporary_file_open();
    }
    if (spill->file < 0) {
        spill->error = errno;
    } else {
        const ssize_t count =
            pwrite(spill->file, spill->bytes[frame], PAGE_BYTES, place_in_file(spill, frame));
        if (count != PAGE_BYTES) {
            spill->error = count < 0 ? errno : ENOSPC;
        }
    }
}

static void turn_frame(Spill *spill, int64_t frame, int64_t turn) {
    if (spill->frames[frame].changed && spill->error == 0) {
        save_frame(spill, frame);
    }
    spill->frames[frame].turn = turn;
    spill->frames[frame].changed = false;
    memset(spill->bytes[frame], 0, PAGE_BYTES);
    if (spill->file >= 0 && spill->error == 0 &&
        pread(spill->file, spill->bytes[frame], PAGE_BYTES, place_in_file(spill, frame)) < 0) {
        spill->error = errno;
    }
}

static void *find_item(Spill *spill, int64_t index, bool change) {
    const int64_t per_page = (int64_t)(PAGE_BYTES / spill->item_bytes);
    const int64_t page = index / per_page;
    const int64_t frame = page % FRAME_COUNT;
    if (spill->frames[frame].turn != page / FRAME_COUNT) {
        turn_frame(spill, frame, page / FRAME_COUNT);
    }
    spill->frames[frame].changed |= change;
    return spill->bytes[frame] + (size_t)(index % per_page) * spill->item_bytes;
}

const void *spill_read(Spill *spill, int64_t index) {
    return find_item(spill, index, false);
}

void *spill_change(Spill *spill, int64_t index) {
    return find_item(spill, index, true);
}

bool spill_check(const Spill *spill, Problem *problem) {
    return spill->error == 0 || temporary_file_fail(spill->error, problem);
}
