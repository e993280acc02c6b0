/* The C stacks of the CEs in this OS process, by CE number. They last until the process exits.
 * A switch makes no system call, except the first to each coroutine. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    CE_STACK_BYTES = 64 << 20
};

typedef void CoroutineBody(uint32_t id, void *argument);

/* `body` must not return. Sets errno on failure. */
bool coroutine_create(uint32_t id, CoroutineBody *body, void *argument);

/* Leaves the OS process's own stack for good. */
_Noreturn void coroutine_enter(uint32_t id);

void coroutine_switch(uint32_t from, uint32_t to);
