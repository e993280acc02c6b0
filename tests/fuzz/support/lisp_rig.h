/* What the targets that take PaiLisp share: machines, a host, and a world with one CE that reads
 * and compiles but runs nothing. */
#pragma once

#include "interp/io/host_stub.h"
#include "interp/object/context.h"

/* Has no files and no environment variables, and lets none be made. */
extern const HostStub empty_host;

/* One of a few machines, with small heaps and caches, that differ in what they make the compiler
 * and the runtime do. */
const Machine *small_machine(size_t choice);

typedef void Work(Context *cx, void *argument);

/* Calls `work` in a new world whose program is the input. A limit that would end a run ends it. */
void with_world(const uint8_t *data, size_t size, Work *work);

/* Calls `work` as the VM calls a primitive. Returns false if it raised an error. */
bool attempt(Context *cx, Work *work, void *argument);
