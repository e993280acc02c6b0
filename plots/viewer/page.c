/* The user's text reaches the page only inside the scene's JSON, and the script shows it as text.
 */
#include "plots/viewer/page.h"

#include <stdlib.h>
#include <string.h>

#include "support/embedded.h"
#include "support/template.h"

#define SCRIPT_FOLDER "plots/viewer/script/"

/* A `<` could end the element that holds the JSON. It occurs only in strings, which can escape it.
 */
static void append_scene(Buffer *out, const json_t *scene) {
    char *json = json_dumps(scene, JSON_COMPACT);
    for (const char *rest = json; rest != NULL && *rest != '\0';) {
        const size_t length = strcspn(rest, "<");
        buffer_append(out, rest, length);
        rest += length;
        if (*rest == '<') {
            buffer_append_text(out, "\\u003c");
            rest++;
        }
    }
    free(json);
}

/* The files only declare things, so their order does not matter. The page then calls `main`. */
static void append_script(Buffer *out) {
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strncmp(file->path, SCRIPT_FOLDER, strlen(SCRIPT_FOLDER)) == 0) {
            buffer_append_text(out, file->text);
        }
    }
}

void viewer_page(Buffer *out, const json_t *scene) {
    Buffer data = {0};
    Buffer script = {0};
    append_scene(&data, scene);
    append_script(&script);
    const Filling fillings[] = {{"style", embedded_file("plots/viewer/viewer.css")->text},
                                {"scene", buffer_text(&data)},
                                {"script", buffer_text(&script)},
                                {0}};
    template_fill(out, embedded_file("plots/viewer/viewer.html")->text, fillings);
    buffer_free(&data);
    buffer_free(&script);
}
