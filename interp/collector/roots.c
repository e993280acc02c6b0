/* A field that is missing here is not traced, and soon points into a free chunk. */
#include "interp/collector/roots.h"

#include "support/memory.h"

void visit_world(World *world, RootVisitor visit, void *self) {
    for (size_t i = 0; i < ROOT_COUNT; i++) {
        visit(self, &world->roots[i]);
    }
    for (Cell *cell = world->cells; cell != NULL; cell = cell->next) {
        visit(self, &cell->value);
    }
}

void visit_code(Code *code, RootVisitor visit, void *self) {
    for (size_t i = 0; i < code->instruction_count; i++) {
        Instruction *instruction = &code->instructions[i];
        visit(self, &instruction->constant);
        if (opcode_has(instruction->opcode, CALLS)) {
            instruction->cached_callee = NULL; /* That code may be about to be freed. */
        }
    }
}

Slots visit_process(Process *process, RootVisitor visit, void *self) {
    Stack *stack = &process->stack;
    Value *const roots[] = {
        &stack->frozen.segment,  &process->dynamic.handlers,
        &process->dynamic.winds, &process->dynamic.parameters,
        &process->result_to,     &process->waits_on,
        &process->call,          &process->requests,
        &process->last_request,  &process->reraised,
        &process->timer.handler, &process->link_handler,
        &process->claims,        &process->thread,
    };
    for (size_t i = 0; i < COUNT_OF(roots); i++) {
        visit(self, roots[i]);
    }
    stack_clear_holes(stack);
    const Value *end = stack->frame + FIRST_ARGUMENT + stack->argument_count;
    return (Slots){stack->base, (size_t)(end - stack->base)};
}
