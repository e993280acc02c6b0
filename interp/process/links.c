/* A message goes into the receiver's mailbox at once, with the time before which it must not be
 * read. */
#include "interp/process/links.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"

/* The latency is the same for all, so messages arrive in the order in which they were sent. */
typedef struct Message {
    struct Message *next;
    Cycles arrives_at;
    size_t count;
    Value words[1 + MAX_MESSAGE_ITEMS];
} Message;

static bool is_alive(const Listener *listener) {
    return listener->process->id == listener->id;
}

/* Forgets the listeners that have ended, and the running process. */
static void prune_listeners(Worker *worker) {
    Listener **place = &worker->links.listeners;
    while (*place != NULL) {
        Listener *listener = *place;
        if (is_alive(listener) && listener->process != worker->process) {
            place = &listener->older;
        } else {
            *place = listener->older;
            arena_free(worker->runtime->world.arena, listener, sizeof *listener);
        }
    }
}

void attach_to_links(Worker *worker, Value handler) {
    Process *process = worker->process;
    prune_listeners(worker);
    Listener *listener = allocate_shared(worker_context(worker), sizeof *listener);
    *listener = (Listener){.older = worker->links.listeners, .process = process, .id = process->id};
    worker->links.listeners = listener;
    process->link_handler = handler;
    adjust_to_process(worker);
}

Value link_handler(const Worker *worker) {
    const Listener *listener = worker->links.listeners;
    while (!is_alive(listener)) {
        listener = listener->older;
    }
    return listener->process->link_handler;
}

static Cycles next_arrival(const Mailbox *box) {
    return box->first != NULL ? box->first->arrives_at : CYCLES_NEVER;
}

static void alert(Worker *worker, Worker *receiver, Process *process, bool interrupts,
                  Cycles arrives_at) {
    if (process->state == PROCESS_WAITING && process->reason == WAIT_LINK) {
        resume_process(worker, process, worker->process->id);
        process->busy_until = arrives_at > process->busy_until ? arrives_at : process->busy_until;
    } else if (process->state == PROCESS_RUNNING && interrupts) {
        ce_interrupt(worker_ce(worker), worker_ce(receiver));
    }
}

void send_message(Worker *worker, Worker *receiver, bool interrupts, const Value *items,
                  size_t count) {
    const Machine *machine = worker_machine(worker);
    Message *message = allocate_shared(worker_context(worker), sizeof *message);
    message->arrives_at =
        ce_now(worker_ce(worker)) + machine->hardware.link_send + machine->hardware.link_latency;
    message->count = 1 + count;
    message->words[0] = make_index(worker_ce(worker)->id);
    memcpy(message->words + 1, items, count * sizeof(Value));

    report_order(worker_context(worker), ORDER_RELEASE, FALSE_VALUE);

    Mailbox *box = interrupts ? &receiver->links.interrupts : &receiver->links.data;
    if (box->first == NULL) {
        box->first = message;
    } else {
        box->last->next = message;
    }
    box->last = message;
    receiver->links.interrupt_at = next_arrival(&receiver->links.interrupts);
    worker->runtime->counters.messages++;
    report_event_here(worker_context(worker), (Event){.kind = EVENT_SEND,
                                                      .pid = worker->process->id,
                                                      .other = worker_ce(receiver)->id,
                                                      .label = interrupts ? "interrupt" : "data"});
    spend_overhead(worker, machine->hardware.link_send);
    for (const Listener *at = receiver->links.listeners; at != NULL; at = at->older) {
        if (is_alive(at)) {
            alert(worker, receiver, at->process, interrupts, message->arrives_at);
        }
    }
}

static Value take_message(Worker *worker, Mailbox *box) {
    Message *message = box->first;
    const Value list = make_list(worker_context(worker), message->words, message->count);
    report_order(worker_context(worker), ORDER_ACQUIRE, FALSE_VALUE);
    box->first = message->next;
    arena_free(worker->runtime->world.arena, message, sizeof *message);
    return list;
}

Value receive_message(Worker *worker) {
    Ce *ce = worker_ce(worker);
    const bool masked = is_critical(worker->process);
    const Cycles data_at = next_arrival(&worker->links.data);
    const Cycles interrupt_at = masked ? CYCLES_NEVER : worker->links.interrupt_at;
    const Cycles first_at = data_at < interrupt_at ? data_at : interrupt_at;
    if (first_at == CYCLES_NEVER) {
        block_process(worker, WAIT_LINK, FALSE_VALUE);
        return TRANSFER;
    }
    ce_spin_until(ce, first_at);
    if (data_at < interrupt_at && data_at <= ce_now(ce)) {
        return take_message(worker, &worker->links.data);
    }
    plan_interrupts(worker);
    return TRANSFER;
}

Value take_link_interrupt(Worker *worker) {
    Links *links = &worker->links;
    if (!is_attached(worker) || links->interrupt_at > ce_now(worker_ce(worker))) {
        return FALSE_VALUE;
    }
    const Value message = take_message(worker, &links->interrupts);
    links->interrupt_at = next_arrival(&links->interrupts);
    return message;
}
