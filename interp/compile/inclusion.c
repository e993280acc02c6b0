/* Files are read through the host interface of interp/io, or from those embedded in paisim. */
#include "interp/compile/inclusion.h"

#include <string.h>

#include "interp/io/host.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/object/utf8.h"
#include "support/embedded.h"

const char *path_beside(Context *cx, const char *neighbour, const char *path) {
    Buffer *whole = scratch_buffer(cx);
    const char *slash = strrchr(neighbour, '/');
    if (slash != NULL && path[0] != '/') {
        buffer_append(whole, neighbour, (size_t)(slash - neighbour) + 1);
    }
    buffer_append_text(whole, path);
    return buffer_text(whole);
}

/* Embedded files have no directories to go through, so each "name/../" is taken out. */
static const EmbeddedFile *find_embedded(Context *cx, const char *path) {
    for (const char *up = strstr(path, "/../"); up != NULL; up = strstr(path, "/../")) {
        Buffer *before = scratch_buffer(cx);
        buffer_append(before, path, (size_t)(up - path));
        path = path_beside(cx, buffer_text(before), up + strlen("/../"));
    }
    return embedded_file(path);
}

static Reader open_text(Expander *ex, const char *path, Position wanted_at) {
    Context *cx = ex->cx;
    if (ex->shipped_file != NULL) {
        const EmbeddedFile *file = find_embedded(cx, path);
        if (file == NULL) {
            raise_at(cx, ERROR_FILE, wanted_at, NIL, "the built-in library has no file %s", path);
        }
        return (Reader){.text = file->text, .length = file->length};
    }
    const HostReply answer = ask_host(cx, ASK_TEXT_FILE, path);
    const Bytevector *text = as_bytevector(answer.bytes);
    if (!answer.ok) {
        raise_at(cx, ERROR_FILE, wanted_at, NIL, "%.*s", (int)text->length,
                 (const char *)text->bytes);
    }
    return (Reader){.text = (const char *)text->bytes, .length = text->length};
}

/* Puts the file's forms after the pair `last`, and returns the new last pair. */
static Value append_forms(Expander *ex, Value last, const char *path, bool fold_case,
                          Position wanted_at) {
    Context *cx = ex->cx;
    Reader reader = open_text(ex, path, wanted_at);
    /* A symbol's name lasts as long as the run, as a position's file must. */
    reader.position = (Position){as_symbol(intern(cx, path))->name, 1, 1};
    reader.fold_case = fold_case;
    Positions *positions = ex->shipped_file == NULL ? ex->positions : NULL;
    for (Value datum = read_datum(cx, &reader, positions); datum != EOF_VALUE;
         datum = read_datum(cx, &reader, positions)) {
        as_pair(last)->cdr = cons(cx, datum, NIL);
        last = cdr(last);
        if (positions != NULL) {
            positions_add(positions, last, (Position){0}, reader.datum_position);
        }
    }
    return last;
}

Value read_forms(Expander *ex, const char *path, Position wanted_at) {
    const Value head = cons(ex->cx, NIL, NIL);
    append_forms(ex, head, path, false, wanted_at);
    return cdr(head);
}

static const char *included_path(Expander *ex, const Use *use, Form name) {
    if (!has_type(name.datum, TYPE_STRING)) {
        expected(ex, use, "a file name in a string", name);
    }
    const Buffer *path = string_to_utf8(ex->cx, name.datum);
    if (strlen(buffer_text(path)) != path->length) {
        expected(ex, use, "a file name without a null character", name);
    }
    const char *includer = ex->shipped_file != NULL ? ex->shipped_file : name.position.file;
    return path_beside(ex->cx, includer != NULL ? includer : ex->cx->world->invocation.name,
                       buffer_text(path));
}

Value read_included(Expander *ex, const Use *use, bool fold_case) {
    const Value head = cons(ex->cx, NIL, NIL);
    Value last = head;
    for (size_t i = 0; i < use->operands.count; i++) {
        const Form name = use->operands.at[i];
        last = append_forms(ex, last, included_path(ex, use, name), fold_case, name.position);
    }
    return cdr(head);
}
