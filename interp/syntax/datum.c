/* Each walk first builds a graph of the datum's pairs and vectors, breadth first, with edges from
 * child to parent. A rewrite then copies each container that changes and all of its ancestors. */
#include "interp/syntax/datum.h"

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/syntax/value_stack.h"
#include "interp/text/index_map.h"
#include "interp/text/stack.h"

/* A pair or vector. Containers and edges are numbered from 1, so that 0 is none. */
typedef struct {
    Value object;
    Value copy;         /* 0 while it needs none. */
    size_t first_edge;  /* To the containers that hold it. */
    size_t child_count; /* Of containers in it. */
} Container;

typedef struct {
    size_t parent;
    size_t next;
} Edge;

typedef struct {
    IndexMap *numbers;
    Buffer *containers;
    Buffer *edges;
    Buffer *changed; /* The numbers of containers with a value that is replaced. */
} Graph;

static bool is_container(Value value) {
    return is_pair(value) || has_type(value, TYPE_VECTOR);
}

static size_t slot_count(Value object) {
    return is_pair(object) ? 2 : vector_length(object);
}

static Value *slot(Value object, size_t index) {
    if (is_pair(object)) {
        return index == 0 ? &as_pair(object)->car : &as_pair(object)->cdr;
    }
    return &as_vector(object)->items[index];
}

static size_t container_count(const Graph *graph) {
    return STACK_COUNT(graph->containers, Container);
}

static Container *container(const Graph *graph, size_t number) {
    return STACK_AT(graph->containers, Container, number - 1);
}

static const Edge *edge(const Graph *graph, size_t number) {
    return STACK_AT(graph->edges, Edge, number - 1);
}

static size_t number_of(Graph *graph, Value object) {
    size_t number = index_map_get(graph->numbers, object);
    if (number == NOT_IN_MAP) {
        STACK_PUSH(graph->containers, Container, .object = object);
        number = container_count(graph);
        index_map_set(graph->numbers, object, number);
    }
    return number;
}

static void add_child(Graph *graph, size_t parent, Value object) {
    Container *child = container(graph, number_of(graph, object));
    STACK_PUSH(graph->edges, Edge, parent, child->first_edge);
    child->first_edge = STACK_COUNT(graph->edges, Edge);
    container(graph, parent)->child_count++;
}

/* `replace` may be NULL. */
static Graph build_graph(Context *cx, Value datum, Replace replace, void *state) {
    Graph graph = {index_map_create(cx), scratch_buffer(cx), scratch_buffer(cx),
                   scratch_buffer(cx)};
    if (is_container(datum)) {
        number_of(&graph, datum);
    }
    for (size_t number = 1; number <= container_count(&graph); number++) {
        const Value object = container(&graph, number)->object;
        for (size_t i = 0; i < slot_count(object); i++) {
            const Value old = load_acquire(slot(object, i));
            const Value child = replace != NULL ? replace(state, old) : old;
            if (child != old) {
                push_value(graph.changed, number);
            }
            if (is_container(child)) {
                add_child(&graph, number, child);
            }
        }
    }
    return graph;
}

static void allocate_copies(Context *cx, const Graph *graph) {
    while (graph->changed->length > 0) {
        Container *changed = container(graph, pop_value(graph->changed));
        if (changed->copy != 0) {
            continue;
        }
        changed->copy = is_pair(changed->object)
                            ? cons(cx, NIL, NIL)
                            : make_slots(cx, TYPE_VECTOR, vector_length(changed->object), NIL);
        for (size_t i = changed->first_edge; i != 0; i = edge(graph, i)->next) {
            push_value(graph->changed, edge(graph, i)->parent);
        }
    }
}

static Value copy_or_same(const Graph *graph, Value value) {
    const size_t number = index_map_get(graph->numbers, value);
    const Value copy = number != NOT_IN_MAP ? container(graph, number)->copy : 0;
    return copy != 0 ? copy : value;
}

Value rewrite_datum(Context *cx, Value datum, Replace replace, void *state) {
    const Value root = replace(state, datum);
    if (!is_container(root)) {
        return root;
    }
    const Scratch *mark = cx->scratch;
    const Graph graph = build_graph(cx, root, replace, state);
    allocate_copies(cx, &graph);
    for (size_t number = 1; number <= container_count(&graph); number++) {
        const Container *each = container(&graph, number);
        for (size_t i = 0; each->copy != 0 && i < slot_count(each->object); i++) {
            const Value child = replace(state, load_acquire(slot(each->object, i)));
            *slot(each->copy, i) = copy_or_same(&graph, child);
        }
    }
    const Value result = copy_or_same(&graph, root);
    scratch_release(cx, mark);
    return result;
}

static Value force_value(void *cx, Value value) {
    return touch(cx, value);
}

Value force_datum(Context *cx, Value datum) {
    return rewrite_datum(cx, datum, force_value, cx);
}

/* A topological sort: it removes leaves for as long as there are any. What remains has a cycle. */
bool is_circular(Context *cx, Value datum) {
    const Graph graph = build_graph(cx, datum, NULL, NULL);
    Buffer *leaves = scratch_buffer(cx);
    size_t left = container_count(&graph);
    for (size_t number = 1; number <= left; number++) {
        if (container(&graph, number)->child_count == 0) {
            push_value(leaves, number);
        }
    }
    for (; leaves->length > 0; left--) {
        const Container *leaf = container(&graph, pop_value(leaves));
        for (size_t i = leaf->first_edge; i != 0; i = edge(&graph, i)->next) {
            const size_t parent = edge(&graph, i)->parent;
            if (--container(&graph, parent)->child_count == 0) {
                push_value(leaves, parent);
            }
        }
    }
    return left > 0;
}

Buffer *pairs_within(Context *cx, Value datum) {
    Buffer *pairs = scratch_buffer(cx);
    const Scratch *mark = cx->scratch;
    const Graph graph = build_graph(cx, datum, NULL, NULL);
    for (size_t number = 1; number <= container_count(&graph); number++) {
        if (is_pair(container(&graph, number)->object)) {
            push_value(pairs, container(&graph, number)->object);
        }
    }
    scratch_release(cx, mark);
    return pairs;
}

/* Brent's cycle detection: the tortoise jumps to the current pair at each power of two. */
size_t count_pairs(Value list) {
    size_t count = 0;
    for (Value tortoise = NIL; is_pair(list); list = cdr(list)) {
        if (list == tortoise) {
            return SIZE_MAX;
        }
        count++;
        if ((count & (count - 1)) == 0) {
            tortoise = list;
        }
    }
    return count;
}
