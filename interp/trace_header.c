#include "interp/trace_header.h"

#include <string.h>

#include "sim/machine_file.h"
#include "support/json_file.h"

/* A JSON string, or {"hex": ...} for bytes that a JSON string cannot hold. */
static json_t *lossless_text(const char *text, size_t length) {
    json_t *string = memchr(text, '\0', length) == NULL ? json_stringn(text, length) : NULL;
    if (string != NULL) {
        return string;
    }
    Buffer hex = {0};
    for (size_t i = 0; i < length; i++) {
        buffer_format(&hex, "%02x", (unsigned char)text[i]);
    }
    json_t *object = json_pack("{ss}", "hex", buffer_text(&hex));
    buffer_free(&hex);
    return object;
}

json_t *trace_header(const RunRequest *request) {
    json_t *arguments = json_array();
    for (size_t i = 0; i < request->argument_count; i++) {
        const char *argument = request->arguments[i];
        json_array_append_new(arguments, lossless_text(argument, strlen(argument)));
    }
    json_t *program =
        json_pack("{sososo}", "name", json_file_string(request->name), "text",
                  lossless_text(request->text, request->text_length), "arguments", arguments);
    json_t *header = json_pack("{sisssIsoso}", "model", MODEL_VERSION, "timing",
                               request->engine == ENGINE_NATIVE ? "wall" : "simulated", "seed",
                               (json_int_t)request->seed, "program", program, "machine",
                               machine_to_json(request->machine));
    if (request->max_cycles != CYCLES_NEVER) {
        json_object_set_new(header, "max_cycles", json_integer(request->max_cycles));
    }
    return header;
}

json_t *trace_summary(const RunRequest *request, const RunResult *result) {
    json_t *statistics = run_statistics(request, result);
    json_object_del(statistics, "host");
    json_t *summary = json_pack("{siso}", "status", result->exit_code, "stats", statistics);
    if (result->sim.problem.status != STATUS_OK) {
        json_object_set_new(summary, "message", json_file_string(result->sim.problem.text));
    }
    return summary;
}
