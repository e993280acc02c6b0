/* An `input` event whose source is not stdin records a question to the host and its answer, such as
 * the contents of a file. `questions` finds the answers to each, in the recorded order:
 *
 *   {SOURCE: {NAME: {"asked": times in the rerun, "answers": [[ok, offset, length], ...]}}}
 *
 * The bytes of an answer are at that offset in the temporary file `answers`. */
#include "experiments/replay/recording.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "support/memory.h"
#include "traces/read/members.h"
#include "traces/read/temporary_file.h"

enum {
    WORD_NAME,
    WORD_TEXT,
    WORD_ARGUMENTS,
};

/* The bytes are in `hex` if there is one, and else in `text`. */
static void append_bytes(const json_t *text, const json_t *hex, Buffer *bytes) {
    if (hex == NULL && json_is_string(text)) {
        buffer_append(bytes, json_string_value(text), json_string_length(text));
    }
    for (size_t at = 0; at + 1 < json_string_length(hex); at += 2) {
        const char pair[] = {json_string_value(hex)[at], json_string_value(hex)[at + 1], '\0'};
        buffer_append_byte(bytes, (char)strtol(pair, NULL, 16));
    }
}

void event_bytes(const TraceLine *event, Buffer *bytes) {
    const json_t *hex = json_object_get(event->object, "hex");
    if (hex != NULL) {
        append_bytes(NULL, hex, bytes);
    } else {
        buffer_append(bytes, event->text, event->text_length);
    }
}

static void read_words(Recording *recording) {
    const json_t *program = json_object_get(recording->header->object, "program");
    const json_t *hex = json_object_get(program, "hex");
    const json_t *arguments = json_object_get(program, "arguments");
    const size_t count = json_array_size(arguments);
    Buffer *words = must_allocate(WORD_ARGUMENTS + count, sizeof *words);
    recording->words = words;
    recording->word_count = WORD_ARGUMENTS + count;
    recording->arguments = (const char **)must_allocate(count + 1, sizeof(char *));
    append_bytes(json_object_get(program, "name"), json_array_get(hex, WORD_NAME),
                 &words[WORD_NAME]);
    append_bytes(json_object_get(program, "text"), json_array_get(hex, WORD_TEXT),
                 &words[WORD_TEXT]);
    for (size_t i = 0; i < count; i++) {
        Buffer *word = &words[WORD_ARGUMENTS + i];
        append_bytes(json_array_get(arguments, i), json_array_get(hex, WORD_ARGUMENTS + i), word);
        recording->arguments[i] = buffer_text(word);
    }
}

/* ---- Questions to the host ---- */

static json_t *find_question(const Recording *recording, const char *source, const char *name) {
    return json_object_get(json_object_get(recording->questions, source), name);
}

static json_t *object_member(json_t *object, const char *key) {
    if (json_object_get(object, key) == NULL) {
        json_object_set_new_nocheck(object, key, json_object());
    }
    return json_object_get(object, key);
}

/* `text` is LENGTH:NAME, + or -, and the answer. A malformed one is left out, so that the
 * replay reports a difference at its event. */
static void note_answer(Recording *recording, const char *source, const Buffer *text) {
    char *colon = NULL;
    const size_t name_length = strtoul(buffer_text(text), &colon, 10);
    const size_t name_at = (size_t)(colon - buffer_text(text)) + 1;
    if (*colon != ':' || name_length >= text->length - name_at) {
        return;
    }
    Buffer name = {0};
    buffer_append(&name, colon + 1, name_length);
    json_t *question =
        object_member(object_member(recording->questions, source), buffer_text(&name));
    buffer_free(&name);
    if (json_object_get(question, "answers") == NULL) {
        json_object_update_new(question, json_pack("{si s[]}", "asked", 0, "answers"));
    }
    const char *sign = colon + 1 + name_length;
    const size_t length = text->length - name_at - name_length - 1;
    const json_int_t offset = temporary_append(recording->answers, sign + 1, length);
    json_array_append_new(json_object_get(question, "answers"),
                          json_pack("[bII]", *sign == '+', offset, (json_int_t)length));
}

/* Appends the answer with this index, or else the last, and returns whether it succeeded. */
static bool read_answer(const Recording *recording, const json_t *question, size_t index,
                        Buffer *bytes) {
    const json_t *answers = json_object_get(question, "answers");
    const size_t last = json_array_size(answers) - 1;
    const json_t *answer = json_array_get(answers, index < last ? index : last);
    const size_t length = (size_t)json_integer_value(json_array_get(answer, 2));
    char *copy = must_allocate(length + 1, 1);
    temporary_read(recording->answers, json_integer_value(json_array_get(answer, 1)), copy, length);
    buffer_append(bytes, copy, length);
    free(copy);
    return json_is_true(json_array_get(answer, 0));
}

static bool answer_from_trace(void *context, const char *source, const char *name, bool *ok,
                              Buffer *bytes) {
    const Recording *recording = context;
    const json_t *question = find_question(recording, source, name);
    if (question == NULL) {
        return false;
    }
    json_t *asked = json_object_get(question, "asked");
    *ok = read_answer(recording, question, (size_t)json_integer_value(asked), bytes);
    json_integer_set(asked, json_integer_value(asked) + 1);
    return true;
}

void recording_rewind(Recording *recording) {
    const char *source = NULL;
    json_t *names = NULL;
    json_object_foreach(recording->questions, source, names) {
        const char *name = NULL;
        json_t *question = NULL;
        json_object_foreach(names, name, question) {
            json_integer_set(json_object_get(question, "asked"), 0);
        }
    }
}

bool recording_source(const Recording *recording, const char *name, Buffer *text) {
    if (strcmp(name, buffer_text(&recording->words[WORD_NAME])) == 0) {
        buffer_append_text(text, buffer_text(&recording->words[WORD_TEXT]));
        return true;
    }
    const json_t *question = find_question(recording, "file", name);
    return question != NULL && read_answer(recording, question, SIZE_MAX, text);
}

/* ---- Reading the trace ---- */

static void note_text(Recording *recording, const TraceLine *event) {
    Buffer text = {0};
    event_bytes(event, &text);
    if (event->kind == EVENT_OUTPUT) {
        FILE *file = strcmp(event->label, "stderr") == 0 ? recording->errors : recording->output;
        temporary_append(file, buffer_text(&text), text.length);
    } else if (strcmp(event->label, "stdin") == 0) {
        temporary_append(recording->input, buffer_text(&text), text.length);
    } else {
        note_answer(recording, event->label, &text);
    }
    buffer_free(&text);
}

static bool read_events(Recording *recording, Problem *problem) {
    while (recording->end == NULL) {
        TraceLine event;
        const TraceStep step = recording->index != NULL
                                   ? trace_reader_next(recording->reader, &event, problem)
                                   : trace_reader_next_fast(recording->reader, &event, problem);
        if (step == TRACE_CORRUPT) {
            return false;
        }
        if (step == TRACE_TRUNCATED) {
            recording->truncation = *problem;
            break;
        }
        recording->events++;
        recording->last_time = event.time;
        if (recording->index != NULL) {
            trace_index_add(recording->index, &event);
        }
        if (step == TRACE_END) {
            recording->end = event.object;
        } else if (event.kind == EVENT_INPUT || event.kind == EVENT_OUTPUT) {
            note_text(recording, &event);
        }
    }
    temporary_seek(recording->input, 0);
    temporary_seek(recording->answers, 0);
    return true;
}

bool recording_open(Recording *recording, const char *path, bool indexed, Problem *problem) {
    *recording = (Recording){.path = path, .host = {answer_from_trace, recording}};
    struct stat status;
    if (stat(path, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode))) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: a replay reads its trace twice, so save it to a file first", path);
    }
    recording->reader = trace_reader_open(path, problem);
    if (recording->reader == NULL) {
        return false;
    }
    recording->header = trace_reader_header(recording->reader);
    recording->input = temporary_open();
    recording->output = temporary_open();
    recording->errors = temporary_open();
    recording->answers = temporary_open();
    recording->questions = json_object();
    read_words(recording);
    if (recording->header->ces > MAX_CES) {
        return problem_set(problem, STATUS_USAGE, "%s:1: no machine has over %d \"processors\"",
                           path, MAX_CES);
    }
    recording->index = indexed ? trace_index_create(recording->header->ces) : NULL;
    return read_events(recording, problem);
}

void recording_close(Recording *recording) {
    if (recording->reader == NULL) {
        return;
    }
    for (size_t i = 0; i < recording->word_count; i++) {
        buffer_free(&recording->words[i]);
    }
    free(recording->words);
    free((void *)recording->arguments);
    fclose(recording->input);
    fclose(recording->output);
    fclose(recording->errors);
    fclose(recording->answers);
    json_decref(recording->questions);
    if (recording->index != NULL) {
        trace_index_free(recording->index);
    }
    trace_reader_close(recording->reader);
}

RunRequest recording_request(Recording *recording, const Machine *machine, Engine engine) {
    const json_t *header = recording->header->object;
    const int64_t seed = trace_count(header, "seed");
    const int64_t max_cycles = trace_count(header, "max_cycles");
    return (RunRequest){
        .name = buffer_text(&recording->words[WORD_NAME]),
        .text = buffer_text(&recording->words[WORD_TEXT]),
        .text_length = recording->words[WORD_TEXT].length,
        .arguments = recording->arguments,
        .argument_count = recording->word_count - WORD_ARGUMENTS,
        .machine = machine,
        .engine = engine,
        .seed = seed > 0 ? (uint64_t)seed : 0,
        .max_cycles = max_cycles > 0 ? max_cycles : CYCLES_NEVER,
        .input_fd = fileno(recording->input),
        .output_fd = -1,
        .error_fd = -1,
        .schedule = member_text(header, "schedule", NULL),
        .host_stub = &recording->host,
    };
}
