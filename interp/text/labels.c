/* An object that is met again before its MARK_CLOSE is part of a cycle. Every pair of a list has
 * a mark, since a cycle may lead back to any of them. */
#include "interp/text/labels.h"

#include "interp/object/scratch.h"
#include "interp/text/stack.h"

typedef enum {
    MARK_OPEN,
    MARK_CONTINUE,
    MARK_CLOSE,
    MARK_REFERENCE,
} MarkKind;

/* Marks are in the order of the text. */
typedef struct {
    size_t offset;
    size_t target;           /* The mark that a reference means; for others, their MARK_OPEN. */
    uint32_t number;         /* Of its label. */
    uint32_t labelled_tails; /* Of a list. Each adds a parenthesis, as in (a . #0=(b)). */
    MarkKind kind;
    bool labelled;
    bool closed;
} Mark;

Labels labels_create(Context *cx, Buffer *out, bool all_shared) {
    Labels labels = {.out = out, .all_shared = all_shared, .marks = scratch_buffer(cx)};
    labels.marks_by_object = index_map_create(cx);
    return labels;
}

static size_t mark_count(const Labels *labels) {
    return STACK_COUNT(labels->marks, Mark);
}

static Mark *mark_at(const Labels *labels, size_t index) {
    return STACK_AT(labels->marks, Mark, index);
}

static void add_mark(Labels *labels, MarkKind kind, size_t target) {
    STACK_PUSH(labels->marks, Mark, .offset = labels->out->length, .target = target, .kind = kind);
}

size_t labels_open(Labels *labels, Value object) {
    const size_t index = mark_count(labels);
    index_map_set(labels->marks_by_object, object, index);
    add_mark(labels, MARK_OPEN, index);
    return index;
}

void labels_continue(Labels *labels, size_t list, Value pair) {
    index_map_set(labels->marks_by_object, pair, mark_count(labels));
    add_mark(labels, MARK_CONTINUE, list);
}

void labels_close(Labels *labels, size_t opened) {
    mark_at(labels, opened)->closed = true;
    add_mark(labels, MARK_CLOSE, opened);
}

bool labels_should_refer(const Labels *labels, Value object) {
    const size_t index = index_map_get(labels->marks_by_object, object);
    if (index == NOT_IN_MAP) {
        return false;
    }
    const Mark *mark = mark_at(labels, index);
    return labels->all_shared || mark->labelled || !mark_at(labels, mark->target)->closed;
}

void labels_refer(Labels *labels, Value object) {
    const size_t index = index_map_get(labels->marks_by_object, object);
    mark_at(labels, index)->labelled = true;
    labels->needed = true;
    add_mark(labels, MARK_REFERENCE, index);
}

void labels_insert(Context *cx, const Labels *labels) {
    if (!labels->needed) {
        return;
    }
    Buffer *out = labels->out;
    Buffer *plain = scratch_buffer(cx);
    buffer_append(plain, out->bytes, out->length);
    buffer_clear(out);
    size_t copied = 0;
    uint32_t next_number = 0;
    for (size_t i = 0; i < mark_count(labels); i++) {
        Mark *mark = mark_at(labels, i);
        Mark *target = mark_at(labels, mark->target);
        buffer_append(out, plain->bytes + copied, mark->offset - copied);
        copied = mark->offset;
        if (mark->labelled) {
            mark->number = next_number++;
        }
        if (mark->kind == MARK_OPEN && mark->labelled) {
            buffer_format(out, "#%u=", mark->number);
        } else if (mark->kind == MARK_CONTINUE && mark->labelled) {
            buffer_format(out, ". #%u=(", mark->number);
            target->labelled_tails++;
        } else if (mark->kind == MARK_REFERENCE) {
            buffer_format(out, "#%u#", target->number);
        } else if (mark->kind == MARK_CLOSE) {
            for (uint32_t tail = 0; tail < target->labelled_tails; tail++) {
                buffer_append_byte(out, ')');
            }
        }
    }
    buffer_append(out, plain->bytes + copied, plain->length - copied);
}
