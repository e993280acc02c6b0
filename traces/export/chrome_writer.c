/* A tick is a power of ten of a microsecond, so timestamps are exact decimals. The letters of "ph"
 * are Chrome's: M metadata, X slice, I instant, C counter, and s and f the ends of an arrow. */
#include "traces/export/chrome_writer.h"

#include <inttypes.h>
#include <math.h>

enum {
    MIN_TICKS_PER_CYCLE = 10000,
};

/* Late in a long run, one tick would be lost in a viewer's rounding. */
static const double SMALLEST_RELATIVE_STEP = 0x1p-48;

static void write_json(const ChromeWriter *writer, const char *key, const json_t *value) {
    fprintf(writer->out, "\"%s\":", key);
    json_dumpf(value, writer->out, JSON_COMPACT | JSON_ENCODE_ANY);
}

static void write_time(const ChromeWriter *writer, const char *key, Ticks time) {
    fprintf(writer->out, "\"%s\":%.*f,", key, writer->decimals,
            time / writer->ticks_per_microsecond);
}

/* There is one category, because an arrow binds only to events of its own. */
static void open_entry(const ChromeWriter *writer, char phase, ChromePoint at) {
    fprintf(writer->out, ",\n{\"ph\":\"%c\",\"cat\":\"paisim\",\"pid\":1,\"tid\":%" PRId64 ",",
            phase, at.track);
    write_time(writer, "ts", at.time);
}

ChromeWriter chrome_begin(FILE *out, double cycle_ns, const json_t *title) {
    ChromeWriter writer = {.out = out, .ticks_per_microsecond = 1, .latest = -1};
    while (cycle_ns * writer.ticks_per_microsecond / 1000 < MIN_TICKS_PER_CYCLE) {
        writer.ticks_per_microsecond *= 10;
        writer.decimals++;
    }
    writer.ticks_per_cycle = cycle_ns * writer.ticks_per_microsecond / 1000;
    fputs("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
          "{\"ph\":\"M\",\"cat\":\"paisim\",\"pid\":1,\"tid\":0,\"ts\":0,"
          "\"name\":\"process_name\",\"args\":{",
          out);
    write_json(&writer, "name", title);
    fputs("}}", out);
    return writer;
}

void chrome_end(const ChromeWriter *writer) {
    fputs("\n]}\n", writer->out);
}

Ticks chrome_tick_after(const ChromeWriter *writer, int64_t cycle, Ticks previous) {
    const Ticks step = fmax(1, ceil(previous * SMALLEST_RELATIVE_STEP));
    return fmax(round((double)cycle * writer->ticks_per_cycle), previous + step);
}

Ticks chrome_next_tick(ChromeWriter *writer, int64_t cycle) {
    writer->latest = chrome_tick_after(writer, cycle, writer->latest);
    return writer->latest;
}

void chrome_track(const ChromeWriter *writer, int64_t track, const char *name) {
    open_entry(writer, 'M', (ChromePoint){.track = track});
    fprintf(writer->out, "\"name\":\"thread_name\",\"args\":{\"name\":\"%s\"}}", name);
    open_entry(writer, 'M', (ChromePoint){.track = track});
    fprintf(writer->out, "\"name\":\"thread_sort_index\",\"args\":{\"sort_index\":%" PRId64 "}}",
            track);
}

void chrome_slice(const ChromeWriter *writer, const json_t *name, ChromePoint begin, Ticks end,
                  const json_t *args) {
    open_entry(writer, 'X', begin);
    write_time(writer, "dur", end - begin.time);
    write_json(writer, "name", name);
    fputc(',', writer->out);
    write_json(writer, "args", args);
    fputc('}', writer->out);
}

void chrome_instant(const ChromeWriter *writer, const char *name, ChromePoint at,
                    const json_t *args) {
    open_entry(writer, 'I', at);
    fprintf(writer->out, "\"s\":\"t\",\"name\":\"%s\",", name);
    write_json(writer, "args", args);
    fputc('}', writer->out);
}

void chrome_counter(const ChromeWriter *writer, const char *name, int64_t value) {
    open_entry(writer, 'C', (ChromePoint){.time = writer->latest});
    fprintf(writer->out, "\"name\":\"%s\",\"args\":{\"count\":%" PRId64 "}}", name, value);
}

void chrome_arrow(ChromeWriter *writer, const char *name, ChromePoint from, ChromePoint to) {
    const uint64_t id = ++writer->arrows;
    open_entry(writer, 's', from);
    fprintf(writer->out, "\"name\":\"%s\",\"id\":%" PRIu64 "}", name, id);
    open_entry(writer, 'f', to);
    fprintf(writer->out, "\"name\":\"%s\",\"id\":%" PRIu64 ",\"bp\":\"e\"}", name, id);
}
