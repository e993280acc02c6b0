/* It only splits the libraries' text into tokens, so it allocates nothing and cannot fail. */
#include "interp/syntax/exporters.h"

#include <string.h>

#include "interp/text/lexer.h"
#include "support/embedded.h"

#define LIBRARY_FOLDER "interp/lib/"

/* In an export list, only the second name of a `rename` is exported. */
static bool exports(const EmbeddedFile *file, const char *name) {
    Reader reader = {.text = file->text, .length = file->length};
    Token token = next_token(&reader);
    while (token.kind != TOKEN_END && !token_spells(token, "export")) {
        token = next_token(&reader);
    }
    for (int depth = 1; token.kind != TOKEN_END && depth > 0;) {
        token = next_token(&reader);
        depth += (token.kind == TOKEN_OPEN) - (token.kind == TOKEN_CLOSE);
        if (token.kind == TOKEN_OPEN) {
            next_token(&reader);
            next_token(&reader);
        } else if (token_spells(token, name)) {
            return true;
        }
    }
    return false;
}

/* The built-in procedures need no import. Libraries in deeper folders are parts of others. */
static bool is_for_users(const char *stem) {
    const char *slash = strchr(stem, '/');
    return strncmp(stem, "core/", strlen("core/")) != 0 && strcmp(stem, "paisim/expect.scm") != 0 &&
           (slash == NULL || strchr(slash + 1, '/') == NULL);
}

void append_imports_for(Buffer *out, const char *name) {
    const char *separator = "";
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strncmp(file->path, LIBRARY_FOLDER, strlen(LIBRARY_FOLDER)) != 0) {
            continue;
        }
        const char *stem = file->path + strlen(LIBRARY_FOLDER);
        if (is_for_users(stem) && exports(file, name)) {
            buffer_format(out, "%s(import (", separator);
            for (; *stem != '.'; stem++) {
                buffer_append(out, *stem == '/' ? " " : stem, 1);
            }
            buffer_append_text(out, "))");
            separator = " or ";
        }
    }
}
