/* The index is built once a run. A definition is parsed only when its name is first mentioned. */
#include "interp/syntax/library.h"

#include <string.h>

#include "interp/object/scratch.h"
#include "interp/text/reader.h"
#include "support/embedded.h"

static const char folder[] = "interp/lib/core/";

static void index_file(const EmbeddedFile *file, Buffer *entries) {
    Position position = {file->path, 1, 1};
    for (const char *line = file->text; *line != '\0'; position.line++) {
        if (*line == '(') {
            const size_t length = file->length - (size_t)(line - file->text);
            LibraryEntry entry = {line, length, position, line, 0};
            entry.name += strcspn(entry.name, " \r\n");
            entry.name += strspn(entry.name, " (\r\n");
            entry.name_length = strcspn(entry.name, " ()\r\n");
            buffer_append(entries, &entry, sizeof entry);
        }
        line = strchrnul(line, '\n');
        line += *line == '\n';
    }
}

Library *library_create(Context *cx) {
    const Scratch *mark = cx->scratch;
    Buffer *entries = scratch_buffer(cx);
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strncmp(file->path, folder, strlen(folder)) == 0) {
            index_file(file, entries);
        }
    }
    Library *library = allocate_shared(cx, sizeof *library + entries->length);
    library->entry_count = entries->length / sizeof(LibraryEntry);
    memcpy(library->entries, buffer_text(entries), entries->length);
    scratch_release(cx, mark);
    return library;
}

Value library_read_definition(Context *cx, Value symbol) {
    const Library *library = cx->world->library;
    const Symbol *wanted = as_symbol(symbol);
    for (size_t i = 0; i < library->entry_count; i++) {
        const LibraryEntry *entry = &library->entries[i];
        if (entry->name_length == wanted->length &&
            memcmp(entry->name, wanted->name, wanted->length) == 0) {
            Reader reader = {
                .text = entry->text, .length = entry->length, .position = entry->position};
            return read_datum(cx, &reader, NULL);
        }
    }
    return FALSE_VALUE;
}
