/* The primitives beneath (paisim interrupts): the timer, critical regions and links. */
#include "interp/process/interrupts.h"

#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/tables.h"
#include "interp/process/lifecycle.h"
#include "interp/process/links.h"
#include "interp/process/placement.h"

static Value set_timer_primitive(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    set_timer(worker, fixnum_value(args.at[0]), args.at[1]);
    return end_kernel(worker, UNSPECIFIED);
}

static Value begin_handler(Context *cx, Arguments args) {
    (void)args;
    begin_timer_handler(context_worker(cx));
    return UNSPECIFIED;
}

static Value has_timer(Context *cx, Arguments args) {
    (void)args;
    return make_boolean(materialise_process(cx)->process->timer.period > 0);
}

static Value is_main_process(Context *cx, Arguments args) {
    (void)args;
    return make_boolean(materialise_process(cx)->process->kind == PROCESS_MAIN);
}

/* Ends the time slice now. */
static Value give_way(Context *cx, Arguments args) {
    (void)args;
    Worker *worker = begin_kernel(cx);
    stack_return(worker->vm.stack, UNSPECIFIED);
    preempt_process(worker);
    return end_kernel(worker, TRANSFER);
}

static Value enter(Context *cx, Arguments args) {
    (void)args;
    enter_critical(materialise_process(cx));
    return UNSPECIFIED;
}

static Value leave(Context *cx, Arguments args) {
    (void)args;
    leave_critical(materialise_process(cx));
    return UNSPECIFIED;
}

/* Leaves the critical region and restarts the interrupted call in one primitive, so that the
 * call makes progress before the next interrupt. */
static Value return_from_interrupt(Context *cx, Arguments args) {
    Worker *worker = materialise_process(cx);
    const Value call = args.at[0];
    Buffer *operands = scratch_buffer(cx);
    for (Value rest = cdr(call); is_pair(rest); rest = cdr(rest)) {
        buffer_append(operands, &as_pair(rest)->car, sizeof(Value));
    }
    stack_call(cx, worker->vm.stack, car(call), (const void *)operands->bytes,
               operands->length / sizeof(Value));
    leave_critical(worker);
    return TRANSFER;
}

static Value attach(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    move_process(worker, (int32_t)cx->ce->id);
    attach_to_links(worker, args.at[0]);
    return end_kernel(worker, UNSPECIFIED);
}

/* The variant says whether the message interrupts its receiver. */
static Value send(Context *cx, Arguments args) {
    const bool interrupts = args.variant;
    const size_t count = args.count - 1;
    if (fixnum_value(args.at[0]) >= cx->machine->hardware.processors) {
        raise_about(cx, args.at[0], "this machine has no CE");
    }
    if (count > MAX_MESSAGE_ITEMS) {
        raise_error(cx, "a message holds at most %d items, not %zu", MAX_MESSAGE_ITEMS, count);
    }
    for (size_t i = 1; i <= count; i++) {
        const Value item = args.at[i];
        if (!is_fixnum(item) && tag_of(item) != TAG_IMMEDIATE && !is_symbol(item)) {
            raise_wrong_type(cx, "a small integer, symbol, character or boolean", item);
        }
    }
    Worker *worker = begin_kernel(cx);
    send_message(worker, worker->runtime->workers[index_value(args.at[0])], interrupts, args.at + 1,
                 count);
    return end_kernel(worker, UNSPECIFIED);
}

static Value receive(Context *cx, Arguments args) {
    (void)args;
    Worker *worker = begin_kernel(cx);
    if (!is_attached(worker)) {
        raise_error(cx, "this process has not called link-attach! on this CE");
    }
    return end_kernel(worker, receive_message(worker));
}

const Primitive interrupt_primitives[] = {
    PRIMITIVE("%set-timer!", "i_", set_timer_primitive),
    PRIMITIVE("%begin-timer-handler", "", begin_handler),
    PRIMITIVE("%timer?", "", has_timer),
    PRIMITIVE("%main-process?", "", is_main_process),
    PRIMITIVE("%give-way", "", give_way),
    PRIMITIVE("%enter-critical", "", enter),
    PRIMITIVE("%leave-critical", "", leave),
    PRIMITIVE("%return-from-interrupt", "p", return_from_interrupt),
    PRIMITIVE("%link-attach!", "f", attach),
    VARIANT("%link-send!", "i|a*", send, false),
    VARIANT("%link-interrupt!", "i|a*", send, true),
    PRIMITIVE("%link-receive", "", receive),
    END_OF_PRIMITIVES,
};
