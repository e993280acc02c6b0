/* Templates are the project's own files, so every mark is closed. */
#include "support/template.h"

#include <string.h>

void template_fill(Buffer *out, const char *template, const Filling *fillings) {
    const char *rest = template;
    for (const char *open = strstr(rest, "{{"); open != NULL; open = strstr(rest, "{{")) {
        const char *mark = open + strlen("{{");
        const size_t length = strcspn(mark, "}");
        buffer_append(out, rest, (size_t)(open - rest));
        for (const Filling *filling = fillings; filling->mark != NULL; filling++) {
            if (strlen(filling->mark) == length && strncmp(filling->mark, mark, length) == 0) {
                buffer_append_text(out, filling->text);
            }
        }
        rest = mark + length + strlen("}}");
    }
    buffer_append_text(out, rest);
}
