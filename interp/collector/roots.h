/* Lists the values that are held outside the heap, always in the same order. */
#pragma once

#include "interp/runtime/runtime.h"

typedef void (*RootVisitor)(void *self, Value *slot);

typedef struct {
    Value *start;
    size_t count;
} Slots;

void visit_world(World *world, RootVisitor visit, void *self);
void visit_code(Code *code, RootVisitor visit, void *self);

/* Visits the fields of a process, and returns the slots of its stack, with the dead ones zeroed. */
Slots visit_process(Process *process, RootVisitor visit, void *self);
