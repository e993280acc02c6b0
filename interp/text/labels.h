/* Datum labels for a printer that makes a single pass. Whether an object needs one is known only
 * after its text has begun, so places are marked on the way and the labels put in at the end. */
#pragma once

#include "interp/text/index_map.h"

typedef struct {
    Buffer *out;
    bool all_shared; /* Label whatever is met twice, and not only cycles. */
    bool needed;
    Buffer *marks;
    IndexMap *marks_by_object;
} Labels;

Labels labels_create(Context *cx, Buffer *out, bool all_shared);

/* The text of an object begins here. Returns its mark, for the next two functions. */
size_t labels_open(Labels *labels, Value object);

/* The car of `pair`, a later pair of the list that was opened as `list`, begins here. */
void labels_continue(Labels *labels, size_t list, Value pair);

/* The closing parenthesis comes next. */
void labels_close(Labels *labels, size_t opened);

/* Whether the object is to be shown as #n#, and if so, that this goes here. */
bool labels_cover(const Labels *labels, Value object);
void labels_refer(Labels *labels, Value object);

void labels_insert(Context *cx, const Labels *labels);
