/* A trace is read in three steps: code units into a line of UTF-8, the line into JSON or straight
 * into an event (trace_line.h), and then the checks that need the header or the event before. */
#include "traces/read/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/buffer.h"
#include "support/memory.h"
#include "traces/read/members.h"

enum {
    MAX_LINE_MEGABYTES = 64,
    BLOCK_BYTES = 1 << 16,
};

typedef enum {
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
} Encoding;

struct TraceReader {
    const char *path;
    int file;
    bool file_ended; /* A read has found no more bytes, */
    int file_error;  /* and this is its errno, or 0. */
    Encoding encoding;
    TraceHeader header;
    Buffer line;
    uint64_t line_number;
    bool after_return; /* The last code unit was a carriage return. */
    json_t *object;    /* The last event that was parsed as JSON. */
    Buffer texts;      /* Of the last event that was not. */
    int64_t time;      /* Of the last event. */
    const char *next;  /* The bytes of `block` from here to `end` are unread. A NUL follows them. */
    const char *end;
    char block[BLOCK_BYTES + 1];
};

static TraceStep fail(const TraceReader *reader, TraceStep step, const char *cause,
                      Problem *problem) {
    problem_set(problem, STATUS_USAGE, "%s:%" PRIu64 ": %s", reader->path, reader->line_number,
                cause);
    return step;
}

/* Returns whether there are more bytes. */
static bool read_block(TraceReader *reader) {
    while (!reader->file_ended) {
        const ssize_t count = read(reader->file, reader->block, BLOCK_BYTES);
        if (count > 0) {
            reader->block[count] = '\0';
            reader->next = reader->block;
            reader->end = reader->block + count;
            return true;
        }
        if (count == 0 || errno != EINTR) {
            reader->file_ended = true;
            reader->file_error = count == 0 ? 0 : errno;
        }
    }
    return false;
}

static int read_byte(TraceReader *reader) {
    return reader->next != reader->end || read_block(reader) ? (uint8_t)*reader->next++ : EOF;
}

/* No JSON text starts with the first byte of a byte-order mark, so that byte decides. */
static Encoding read_byte_order_mark(TraceReader *reader) {
    const int first = read_byte(reader);
    if (first == 0xFF || first == 0xFE) {
        read_byte(reader);
        return first == 0xFF ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
    }
    if (first == 0xEF) {
        read_byte(reader);
        read_byte(reader);
    } else if (first != EOF) {
        reader->next--;
    }
    return ENCODING_UTF8;
}

/* A code unit, or EOF. */
static int read_unit(TraceReader *reader) {
    const int first = read_byte(reader);
    if (reader->encoding == ENCODING_UTF8 || first == EOF) {
        return first;
    }
    const int second = read_byte(reader);
    if (second == EOF) {
        return EOF;
    }
    return reader->encoding == ENCODING_UTF16_LITTLE ? second << 8 | first : first << 8 | second;
}

/* The same, with each CR or CRLF as LF. */
static int read_character(TraceReader *reader) {
    int unit = read_unit(reader);
    if (unit == '\n' && reader->after_return) {
        unit = read_unit(reader);
    }
    reader->after_return = unit == '\r';
    return unit == '\r' ? '\n' : unit;
}

/* Appends the bytes that follow, up to the end of the line or of the block. Nearly every byte of a
 * UTF-8 trace comes this way, which spares it the checks of read_line. */
static void append_run(TraceReader *reader) {
    const size_t length = strcspn(reader->next, "\r\n");
    buffer_append(&reader->line, reader->next, length);
    reader->next += length;
}

/* Reads the next line that is not blank. At the end of the file the line is empty. */
static bool read_line(TraceReader *reader, Problem *problem) {
    Buffer *line = &reader->line;
    buffer_clear(line);
    reader->line_number++;
    for (int unit = read_character(reader); unit != EOF; unit = read_character(reader)) {
        if (unit == '\n' && line->length > 0) {
            return true;
        }
        if (unit == '\n') {
            reader->line_number++;
        } else if (line->length >= (size_t)MAX_LINE_MEGABYTES << 20) {
            return problem_set(problem, STATUS_USAGE,
                               "%s:%" PRIu64 ": the line is over %d MB, too long for a trace",
                               reader->path, reader->line_number, MAX_LINE_MEGABYTES);
        } else if (unit >= 0x80 && reader->encoding != ENCODING_UTF8) {
            /* This can only be inside a JSON string, whose parser joins surrogate pairs. */
            buffer_format(line, "\\u%04x", (unsigned)unit);
        } else if (line->length > 0 || (unit != ' ' && unit != '\t')) {
            buffer_append_byte(line, (char)unit);
            if (reader->encoding == ENCODING_UTF8) {
                append_run(reader);
            }
        }
    }
    if (reader->file_error != 0) {
        return problem_set(problem, STATUS_USAGE, "%s: %s", reader->path,
                           strerror(reader->file_error));
    }
    return true;
}

static json_t *parse_line(const TraceReader *reader, json_error_t *error) {
    return json_loadb(buffer_text(&reader->line), reader->line.length, JSON_ALLOW_NUL, error);
}

static bool is_string_array(const json_t *array) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (!json_is_string(json_array_get(array, i))) {
            return false;
        }
    }
    return json_is_array(array);
}

/* Returns what is wrong, or NULL. */
static const char *decode_header(TraceHeader *header) {
    if (!member_is(header->object, "format", TRACE_FORMAT)) {
        return "not a trace: the first line of one has \"format\": \"paisim-trace\" (record one "
               "with `paisim run FILE --trace TRACE`)";
    }
    const int64_t version = trace_count(header->object, "version");
    if (version < 1 || version > TRACE_VERSION) {
        return "this paisim does not know the trace's \"version\"; use a newer one";
    }
    const json_t *program = json_object_get(header->object, "program");
    header->program_name = member_text(program, "name", NULL);
    header->program_text = json_object_get(program, "text");
    header->arguments = json_object_get(program, "arguments");
    header->machine = json_object_get(header->object, "machine");
    header->ces = trace_count(header->machine, "processors");
    header->model = trace_count(header->object, "model");
    header->wall_clock = member_is(header->object, "timing", "wall");
    if (header->program_name == NULL || !json_is_string(header->program_text) ||
        !is_string_array(header->arguments)) {
        return "the header needs a \"program\" with \"name\", \"text\" and \"arguments\"";
    }
    if (header->ces < 1) {
        return "the header needs a \"machine\" with its number of \"processors\"";
    }
    return header->model < 0 ? "the header needs a \"model\" number" : NULL;
}

static bool read_header(TraceReader *reader, Problem *problem) {
    if (!read_line(reader, problem)) {
        return false;
    }
    json_error_t error;
    reader->header.object = parse_line(reader, &error);
    const char *fault = decode_header(&reader->header);
    if (reader->line.length == 0) {
        fault = "the file is empty; record a trace with `paisim run FILE --trace TRACE`";
    } else if (reader->header.object == NULL &&
               strstr(buffer_text(&reader->line), "\"paisim-trace\"") != NULL) {
        fault = reader->file_ended ? "the trace is truncated inside its header; record it again"
                                   : error.text;
    }
    if (fault != NULL) {
        fail(reader, TRACE_CORRUPT, fault, problem);
    }
    return fault == NULL;
}

TraceReader *trace_reader_open(const char *path, Problem *problem) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        problem_set(problem, STATUS_USAGE, "%s: %s", path, strerror(errno));
        return NULL;
    }
    TraceReader *reader = must_allocate(1, sizeof *reader);
    reader->path = path;
    reader->file = file;
    reader->encoding = read_byte_order_mark(reader);
    if (!read_header(reader, problem)) {
        trace_reader_close(reader);
        return NULL;
    }
    return reader;
}

const TraceHeader *trace_reader_header(const TraceReader *reader) {
    return &reader->header;
}

/* Returns what is wrong, or NULL. */
static const char *check_event(const TraceReader *reader, const TraceLine *event) {
    if (event->time < 0 || event->ce < 0 || event->name == NULL) {
        return "an event needs whole numbers \"t\" and \"ce\", and a name \"ev\"";
    }
    if (event->ce >= reader->header.ces) {
        return "the machine has no such \"ce\"";
    }
    return event->time < reader->time ? "\"t\" is earlier than in the event before" : NULL;
}

static TraceStep parse_event(TraceReader *reader, TraceLine *event, Problem *problem) {
    json_error_t error;
    json_decref(reader->object);
    reader->object = parse_line(reader, &error);
    if (reader->object == NULL && reader->file_ended) {
        return fail(reader, TRACE_TRUNCATED, "the trace is truncated: it has no \"end\" event",
                    problem);
    }
    if (reader->object == NULL) {
        return fail(reader, TRACE_CORRUPT, error.text, problem);
    }
    *event = trace_line_decode(reader->object);
    event->number = reader->line_number;
    const char *fault = check_event(reader, event);
    if (fault != NULL) {
        return fail(reader, TRACE_CORRUPT, fault, problem);
    }
    reader->time = event->time;
    if (strcmp(event->name, "end") != 0) {
        return TRACE_EVENT;
    }
    if (!read_line(reader, problem)) {
        return TRACE_CORRUPT;
    }
    if (reader->line.length > 0) {
        return fail(reader, TRACE_CORRUPT, "text after the \"end\" event; a file holds one trace",
                    problem);
    }
    return TRACE_END;
}

TraceStep trace_reader_next(TraceReader *reader, TraceLine *event, Problem *problem) {
    return read_line(reader, problem) ? parse_event(reader, event, problem) : TRACE_CORRUPT;
}

TraceStep trace_reader_next_fast(TraceReader *reader, TraceLine *event, Problem *problem) {
    if (!read_line(reader, problem)) {
        return TRACE_CORRUPT;
    }
    if (trace_line_scan(&reader->line, &reader->texts, event) &&
        check_event(reader, event) == NULL) {
        event->number = reader->line_number;
        reader->time = event->time;
        return TRACE_EVENT;
    }
    return parse_event(reader, event, problem);
}

const Buffer *trace_reader_line(const TraceReader *reader) {
    return &reader->line;
}

void trace_reader_close(TraceReader *reader) {
    close(reader->file);
    json_decref(reader->header.object);
    json_decref(reader->object);
    buffer_free(&reader->line);
    buffer_free(&reader->texts);
    free(reader);
}
