/* Marks what is reachable in a bitmap of its own. It must count every slot that the copier will
 * trace, but may come to them in any order. */
#include "interp/collector/survey.h"

#include <stdlib.h>

#include "interp/collector/roots.h"
#include "interp/collector/slots.h"
#include "interp/io/streams.h"
#include "interp/object/backing.h"
#include "interp/object/heap.h"
#include "support/hints.h"

typedef struct {
    Heap *heap;
    uint64_t *marks; /* A bit for each word of the two spaces. */
    Value *pending;  /* A stack of marked objects whose slots are still to be counted. */
    size_t pending_count;
    size_t capacity;
    bool incomplete; /* The stack could not grow, so the collection must do without the counts. */
} Survey;

static bool grow(Survey *survey) {
    const size_t capacity = 2 * survey->capacity + 256;
    Value *larger = survey->incomplete ? NULL : realloc(survey->pending, capacity * sizeof(Value));
    if (larger == NULL) {
        survey->incomplete = true;
        return false;
    }
    survey->pending = larger;
    survey->capacity = capacity;
    return true;
}

static inline void push(Survey *survey, Value value) {
    if (survey->pending_count < survey->capacity || grow(survey)) {
        survey->pending[survey->pending_count++] = value;
    }
}

/* The bitmap leaves out the gap between the spaces. Returns whether the mark is new. */
static inline bool mark(Survey *survey, uint64_t address) {
    const Heap *heap = survey->heap;
    if (is_compiler_address(heap, address)) {
        address -= (heap->reserved - heap->compiler.extent - heap->program.extent) * CHUNK_WORDS;
    }
    const uint64_t bit = UINT64_C(1) << address % 64;
    const uint64_t before = survey->marks[address / 64];
    survey->marks[address / 64] = before | bit;
    return (before & bit) == 0;
}

INLINE void count(Survey *survey, Value value) {
    const Tag tag = tag_of(value);
    if (tag == TAG_FIXNUM || tag == TAG_IMMEDIATE) {
        return;
    }
    Value *object = untag(value, tag);
    if (heap_contains(survey->heap, object)) {
        heap_chunk(survey->heap, object)->references++;
        if (tag != TAG_FLONUM && mark(survey, heap_address(survey->heap, object))) {
            __builtin_prefetch(object);
            push(survey, value);
        }
    } else if (header_type(object[0]) == TYPE_CODE &&
               !atomic_exchange(&((Code *)object)->marked, true)) {
        push(survey, value);
    }
}

static void count_root(void *survey, Value *slot) {
    count(survey, *slot);
}

static void count_pending(Survey *survey) {
    while (survey->pending_count > 0) {
        const Value value = survey->pending[--survey->pending_count];
        Value *object = untag(value, tag_of(value));
        prefetch_nearby(object);
        if (is_pair(value)) {
            count(survey, object[1]);
            count(survey, object[0]);
        } else if (header_type(object[0]) == TYPE_CODE) {
            visit_code((Code *)object, count_root, survey);
        } else {
            const size_t end = 1 + header_words(object[0]);
            for (size_t i = end - value_slots(object[0]); i < end; i++) {
                count(survey, object[i]);
            }
        }
    }
}

static void count_from_roots(Survey *survey, Runtime *runtime) {
    visit_world(&runtime->world, count_root, survey);
    count_pending(survey);
    for (Process *process = youngest_process(runtime); process != NULL; process = process->older) {
        const Slots stack = visit_process(process, count_root, survey);
        for (size_t i = 0; i < stack.count; i++) {
            count(survey, stack.start[i]);
            count_pending(survey);
        }
    }
    for (Code *code = runtime->world.codes; code != NULL; code = code->next) {
        atomic_store(&code->marked, false);
    }
}

/* These are needed though no slot refers to them: the rest of a live big object, and the ports that
 * are checked after the copying. */
static void keep_unreferenced(const World *world) {
    Heap *heap = world->heap;
    for (size_t i = 1; i < heap->program.extent; i++) {
        if (heap->chunks[i].state == CHUNK_BIG_REST) {
            heap->chunks[i].references = heap->chunks[i - 1].references;
        }
    }
    for (const OutputBuffer *file = world->streams->files; file != NULL; file = file->next) {
        heap_chunk(heap, as_object(file->port))->references++;
    }
}

void take_survey(Runtime *runtime) {
    World *world = &runtime->world;
    Heap *heap = world->heap;
    /* A watcher reads from-space after the copying, and `heap.stress` writes over it. */
    if (heap->program.used < THRIFT_CHUNKS || is_watched(&runtime->workers[0]->vm.cx) ||
        world->machine->heap_stress) {
        return;
    }
    const size_t words = (heap->program.extent + heap->compiler.extent) * CHUNK_WORDS;
    Survey survey = {.heap = heap, .marks = calloc(words / 64, sizeof(uint64_t))};
    if (survey.marks == NULL) {
        return;
    }
    for (size_t i = 0; i < heap->program.extent; i++) {
        heap->chunks[i].references = 0;
    }
    count_from_roots(&survey, runtime);
    keep_unreferenced(world);
    heap->surveyed = !survey.incomplete;
    free(survey.pending);
    free(survey.marks);
}
