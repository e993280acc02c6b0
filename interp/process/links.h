/* Links between CEs, for programs that do without shared memory. Every pair of CEs has one. A
 * message is a few words with no pointers. It arrives `links.latency_cycles` after it was sent,
 * either as data to be received or as an interrupt. Call these functions inside an ordered
 * operation. */
#pragma once

#include "interp/runtime/runtime.h"

enum {
    MAX_MESSAGE_ITEMS = 8
};

/* The running process, which is bound to its CE, gets that CE's messages from now on. If several
 * do, a message goes to whichever of them runs or asks first. */
void attach_to_links(Worker *worker, Value handler);

/* The handler of the process that attached last, of those still alive. There must be one. */
Value link_handler(const Worker *worker);

void send_message(Worker *worker, Worker *receiver, bool interrupts, const Value *items,
                  size_t count);

/* Returns (sender item ...). When there is none yet it returns TRANSFER, perhaps having blocked. */
Value receive_message(Worker *worker);

/* The same for an interrupt that has arrived, or #f. */
Value take_link_interrupt(Worker *worker);
