/* Futures, and where they and their data are. A CE's number wraps round the machine, so that one
 * program runs on any number of CEs. */
#include "interp/process/placement.h"

#include "interp/object/errors.h"
#include "interp/object/heap.h"
#include "interp/parallel/futures.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/parallel/local_steps.h"
#include "interp/primitives/tables.h"
#include "interp/runtime/deadlines.h"
#include "interp/scheduler/scheduler.h"
#include "interp/vm/marks.h"

static int32_t ce_number(Context *cx, const char *who, Value number) {
    if (!is_fixnum(number) || fixnum_value(number) < 0) {
        cx->primitive = who;
        raise_wrong_type(cx, "the number of a CE", number);
    }
    return (int32_t)(fixnum_value(number) % cx->machine->hardware.processors);
}

static Value start_future(Context *cx, Value thunk, int32_t location) {
    Worker *worker = context_worker(cx);
    const bool queued = location != NOWHERE && cx->machine->placement == PLACEMENT_QUEUE;
    if (runs_in_place(worker) && !queued) {
        if (location == NOWHERE) {
            stack_call_future(cx, worker->vm.stack, thunk);
        } else {
            stack_call_placed(cx, worker->vm.stack, thunk, location);
            watch_location(worker);
        }
        offer_lazy_work(worker);
        return TRANSFER;
    }
    enter_kernel(cx, STEP_CREATION, true);
    widen_unless_making_locally(worker, location);
    Process *process = make_future(worker, thunk);
    schedule_future(worker, process, location);
    return end_kernel(worker, process->result_to);
}

/* With lazy futures this is the slow path of a VM instruction, which has counted the future. */
static Value future(Context *cx, Arguments args) {
    const Value result = start_future(cx, args.at[0], NOWHERE);
    context_vm(cx)->futures += !cx->world->lazy_futures;
    return result;
}

static Value placed_future(Context *cx, Arguments args) {
    const int32_t ce = ce_number(cx, "future", args.at[1]);
    const Value result =
        start_future(cx, args.at[0], cx->machine->placement != PLACEMENT_NONE ? ce : NOWHERE);
    context_vm(cx)->futures++;
    if (result == TRANSFER) {
        spend_overhead(context_worker(cx), cx->machine->cost_lazy_future);
    }
    return result;
}

/* A value that has no home, such as a fixnum or a literal, counts as being on the CE that asks. */
static Value whereis(Context *cx, Arguments args) {
    const Value value = args.at[0];
    const Heap *heap = cx->world->heap;
    const Tag tag = tag_of(value);
    const bool in_heap =
        tag != TAG_FIXNUM && tag != TAG_IMMEDIATE && heap_contains(heap, untag(value, tag));
    const uint32_t home = in_heap ? heap_chunk(heap, untag(value, tag))->home : COMPILER_HOME;
    return make_index(home != COMPILER_HOME ? home : cx->ce->id);
}

/* Without an argument it is the CE of the enclosing `:on`, and failing that nothing changes. */
static int32_t destination(Context *cx, Arguments args) {
    if (args.count > 0) {
        return args.at[0] == FALSE_VALUE ? NOWHERE : ce_number(cx, "move", args.at[0]);
    }
    const Process *process = materialise_process(cx)->process;
    return process->stack.location != NOWHERE ? process->stack.location : process->bound_to;
}

static Value move(Context *cx, Arguments args) {
    const int32_t ce = destination(cx, args);
    Worker *worker = begin_kernel(cx);
    stack_return(worker->vm.stack, UNSPECIFIED);
    move_process(worker, ce);
    return end_kernel(worker, TRANSFER);
}

const Primitive placement_primitives[] = {
    PRIMITIVE("%future", "f", future),
    PRIMITIVE("%placed-future", "fa", placed_future),
    PRIMITIVE("whereis", "a", whereis),
    PRIMITIVE("move", "|a", move),
    END_OF_PRIMITIVES,
};
