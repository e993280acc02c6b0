/* Gives each CE in this OS process a C stack of its own, and switches between them. Coroutines
 * are named by CE number, and last until the OS process exits. Only the first switch to each
 * makes a system call. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void CoroutineBody(uint32_t id, void *argument);

/* `body` must not return. Sets errno on failure. */
bool coroutine_create(uint32_t id, size_t stack_bytes, CoroutineBody *body, void *argument);

/* Leaves the OS process's own stack for good. */
_Noreturn void coroutine_enter(uint32_t id);

void coroutine_switch(uint32_t from, uint32_t to);

/* Makes the next switch to it begin its body afresh. A fuzzer thus reuses the stacks. */
void coroutine_restart(uint32_t id);
