/* A file's name may hold colons, so a place is split from its end. */
#include "experiments/diagnose/source_line.h"

#include <stdlib.h>
#include <string.h>

#include "traces/analyse/sites.h"

uint32_t split_place(const char *place, Buffer *file) {
    const char *column = place != NULL ? strrchr(place, ':') : NULL;
    const char *line = column != NULL ? memrchr(place, ':', (size_t)(column - place)) : NULL;
    if (line == NULL) {
        return 0;
    }
    buffer_append(file, place, (size_t)(line - place));
    return (uint32_t)strtoul(line + 1, NULL, 10);
}

json_t *source_line_at(const Subject *subject, const char *place) {
    Buffer file = {0};
    Buffer text = {0};
    const uint32_t line = split_place(place, &file);
    json_t *found = line > 0 && subject_source(subject, buffer_text(&file), &text)
                        ? line_of_text(buffer_text(&text), line)
                        : NULL;
    buffer_free(&file);
    buffer_free(&text);
    return found;
}
