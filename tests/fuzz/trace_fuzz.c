/* Fuzzes the trace reader and its users: explain, export, replay's state and the timeline.
 * An input's length picks one of the four. */
#include <stdlib.h>

#include "experiments/replay/recording.h"
#include "interp/object/symbols.h"
#include "plots/charts/over_time.h"
#include "tests/fuzz/support/fuzz.h"
#include "traces/analyse/analysis.h"
#include "traces/export/chrome.h"
#include "traces/model/describe.h"

enum {
    CHARTED_ONE_IN = 61
};

static void explain(const char *path) {
    Problem problem = {0};
    json_t *analysis = analyse_trace(path, &problem);
    if (analysis == NULL) {
        require_refusal(&problem);
    }
    json_decref(analysis);
}

static void require_json(const char *text, size_t length) {
    json_error_t error;
    json_t *parsed = json_loadb(text, length, JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, &error);
    require(parsed != NULL, "an export is JSON", error.text);
    json_decref(parsed);
}

static void export(const char *path) {
    Problem problem = {0};
    TraceReader *reader = trace_reader_open(path, &problem);
    if (reader == NULL) {
        require_refusal(&problem);
        return;
    }
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    require(out != NULL, "there is memory for the export", "");
    const CycleRange whole = {0, INT64_MAX};
    const ChromeOutcome outcome = chrome_export(reader, path, whole, out, &problem);
    fclose(out);
    if (outcome.ending == TRACE_CORRUPT) {
        require_refusal(&problem);
    } else {
        require_json(text, length);
    }
    free(text);
    trace_reader_close(reader);
}

/* Goes to the end, and then back. */
static void walk(TraceIndex *index, int64_t length) {
    Buffer text = {0};
    for (int64_t count = length; count > 0; count /= 4) {
        const TraceLine event = trace_index_event(index, count);
        describe_event(event.object, &text);
        require(trace_index_count_until(index, event.time) >= count,
                "an event is found by its time", "");
        describe_model(trace_index_model(index, count), &text);
    }
    buffer_free(&text);
}

static void replay(const char *path) {
    Recording recording;
    Problem problem = {0};
    if (recording_open(&recording, path, true, &problem)) {
        walk(recording.index, recording.events);
    } else {
        require_refusal(&problem);
    }
    recording_close(&recording);
}

/* A chart has hundreds of columns however short the trace, so only some inputs get one. */
static void draw(const char *path, bool charted) {
    History history;
    Problem problem = {0};
    if (history_read(path, (CycleRange){0, INT64_MAX}, &history, &problem)) {
        Buffer script = {0};
        over_time_append_caption(&script, &history);
        if (charted) {
            timeline_feed(&script, &history);
            runnable_feed(&script, &history);
        }
        buffer_free(&script);
    } else {
        require_refusal(&problem);
    }
    history_free(&history);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = save_input(data, size);
    switch (size % 4) {
    case 0:
        explain(path);
        break;
    case 1:
        export(path);
        break;
    case 2:
        replay(path);
        break;
    default:
        draw(path, hash_bytes(data, size) % CHARTED_ONE_IN == 0);
    }
    return 0;
}
