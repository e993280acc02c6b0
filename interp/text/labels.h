/* Datum labels (#0= and #0#) for a printer that makes a single pass. The printer learns that an
 * object needs a label only after it has begun to print it. So it marks offsets in the output as
 * it goes, and the labels are inserted at the end. */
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

/* Whether the object has been met before, and must now be shown as #n#. */
bool labels_should_refer(const Labels *labels, Value object);

/* Marks that the #n# of the object goes here. */
void labels_refer(Labels *labels, Value object);

/* Rewrites the output with the labels in it. */
void labels_insert(Context *cx, const Labels *labels);
