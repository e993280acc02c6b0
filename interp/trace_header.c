/* A JSON string cannot hold every byte. If the program's name, text or arguments have such
 * bytes, all of them are also given in hexadecimal. */
#include "interp/trace_header.h"

#include <string.h>

#include "interp/config/machine_file.h"
#include "support/json_file.h"

/* The texts so far in hexadecimal, and whether any of them needs that. */
typedef struct {
    json_t *hex;
    bool needed;
} HexTexts;

static json_t *add_text(HexTexts *texts, const char *text, size_t length) {
    Buffer hex = {0};
    for (size_t i = 0; i < length; i++) {
        buffer_format(&hex, "%02x", (unsigned char)text[i]);
    }
    json_array_append_new(texts->hex, json_string(buffer_text(&hex)));
    buffer_free(&hex);
    json_t *string = json_file_string(text);
    if (json_string_length(string) != length ||
        memcmp(json_string_value(string), text, length) != 0) {
        texts->needed = true;
    }
    return string;
}

static json_t *describe_program(const RunRequest *request) {
    HexTexts texts = {.hex = json_array()};
    json_t *program = json_object();
    json_object_set_new(program, "name", add_text(&texts, request->name, strlen(request->name)));
    json_object_set_new(program, "text", add_text(&texts, request->text, request->text_length));
    json_t *arguments = json_array();
    for (size_t i = 0; i < request->argument_count; i++) {
        const char *argument = request->arguments[i];
        json_array_append_new(arguments, add_text(&texts, argument, strlen(argument)));
    }
    json_object_set_new(program, "arguments", arguments);
    if (texts.needed) {
        json_object_set(program, "hex", texts.hex);
    }
    json_decref(texts.hex);
    return program;
}

json_t *trace_header(const RunRequest *request) {
    json_t *program = describe_program(request);
    json_t *header = json_pack("{sisssIsoso}", "model", MODEL_VERSION, "timing",
                               request->engine == ENGINE_NATIVE ? "wall" : "simulated", "seed",
                               (json_int_t)request->seed, "program", program, "machine",
                               machine_to_json(request->machine));
    if (request->max_cycles != CYCLES_NEVER) {
        json_object_set_new(header, "max_cycles", json_integer(request->max_cycles));
    }
    if (request->schedule != NULL) {
        json_object_set_new(header, "schedule", json_string(request->schedule));
    }
    return header;
}
