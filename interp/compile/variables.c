/* Code for variables, the forms that bind them, and closures. A local variable is in a register of
 * the frame or among the closure's captured values. If it is boxed, that is where its box is. */
#include "interp/compile/escapes.h"
#include "interp/compile/expressions.h"
#include "interp/compile/prune.h"

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"

/* Inside a function, its own name is the closure itself, even if outer code keeps it in a box. */
static bool is_boxed(const Emitter *emitter, const Variable *variable) {
    for (const Function *within = emitter->function; within != NULL; within = within->outer) {
        if (within->self == variable) {
            return false;
        }
    }
    return variable->use->boxed;
}

static bool is_free(const Emitter *emitter, const Variable *variable) {
    return variable->use->owner != emitter->function && variable != emitter->function->self;
}

/* Whether it has to be fetched from the closure. */
static bool is_captured(const Emitter *emitter, const Variable *variable) {
    return is_free(emitter, variable) && !emitter->unpacked;
}

bool is_in_register(const Emitter *emitter, const Node *node) {
    return node->kind == NODE_LOCAL && !is_boxed(emitter, node->variable) &&
           !is_captured(emitter, node->variable);
}

static Register captured_index(const Emitter *emitter, const Variable *variable) {
    Register index = 0;
    while (emitter->function->captured[index] != variable) {
        index++;
    }
    return index;
}

static void load_captured(Emitter *emitter, const Variable *variable, Register result) {
    const Register index = captured_index(emitter, variable);
    emit(emitter, (Operation){.opcode = OP_CAPTURED, .a = result, .b = index});
}

/* The register with the variable's value or box. A captured one is loaded into a new register. */
Register variable_register(Emitter *emitter, const Variable *variable) {
    if (is_captured(emitter, variable)) {
        load_captured(emitter, variable, emitter->top);
        return take_register(emitter);
    }
    if (is_free(emitter, variable)) {
        return (Register)(FIRST_ARGUMENT + captured_index(emitter, variable));
    }
    return variable == emitter->function->self ? CLOSURE_SLOT : variable->use->reg;
}

void generate_reference(Emitter *emitter, const Node *node, Target target) {
    const Register top = emitter->top;
    const Register result = result_register(emitter, target);
    incur(emitter, price_with(node->variable, emitter->prices.variable));
    if (node->kind == NODE_GLOBAL) {
        const Operation load = {
            .opcode = OP_GLOBAL, .a = result, .constant = object_value(node->cell)};
        if (is_built_in(node)) {
            emit(emitter, load); /* A built-in is a constant of the system, and costs no access. */
        } else {
            emit_with_memory(emitter, load);
            incur(emitter, node->cell->built_in ? -emitter->prices.access : 0);
        }
    } else if (is_boxed(emitter, node->variable)) {
        const Register box = variable_register(emitter, node->variable);
        const Value name = node->variable->name;
        emit_with_memory(emitter,
                         (Operation){.opcode = OP_UNBOX, .a = result, .b = box, .constant = name});
    } else if (is_captured(emitter, node->variable)) {
        load_captured(emitter, node->variable, result);
    } else {
        deliver(emitter, variable_register(emitter, node->variable), target);
        return;
    }
    emitter->top = top;
    deliver(emitter, result, target);
}

static void store_in_box(Emitter *emitter, const Variable *variable, Register value) {
    const Register box = variable_register(emitter, variable);
    emit_with_memory(
        emitter,
        (Operation){.opcode = OP_SET_BOX, .b = box, .c = value, .constant = variable->name});
}

void generate_assignment(Emitter *emitter, const Node *node, Target target) {
    const Register top = emitter->top;
    const Register value = generate_operand(emitter, node->children[0]);
    incur(emitter, emitter->prices.assignment);
    if (node->kind == NODE_SET_LOCAL) {
        store_in_box(emitter, node->variable, value);
    } else {
        const Value cell = object_value(node->cell);
        const Opcode opcode = node->kind == NODE_DEFINE ? OP_DEFINE : OP_SET_GLOBAL;
        emit_with_memory(emitter, (Operation){.opcode = opcode, .b = value, .constant = cell});
    }
    emitter->top = top;
    deliver_constant(emitter, UNSPECIFIED, target);
}

void box_parameters(Emitter *emitter, const Node *binder) {
    for (size_t i = 0; i < binder->variable_count; i++) {
        const VariableUse *use = binder->variables[i]->use;
        if (use->boxed) {
            emit_with_memory(emitter, (Operation){.opcode = OP_BOX, .a = use->reg, .b = use->reg});
        }
    }
}

/* A closure holds all its values for as long as one is needed. The body of a `future`, a `guard` or
 * the like should drop each after its last use, as it would without the thunk that the macro puts
 * around it. So a thunk begins by moving them to registers. */
static void unpack_thunk(Emitter *emitter, const Node *lambda) {
    const Function *function = lambda->function;
    if (lambda->variable_count > 0 || function->self != NULL || function->captured_count < 2) {
        return;
    }
    for (size_t i = 0; i < function->captured_count; i++) {
        variable_register(emitter, function->captured[i]);
    }
    emitter->unpacked = true;
}

static Code *generate_code(Context *cx, Origin origin, const Node *lambda,
                           const Register *captured_from) {
    Emitter emitter;
    emitter_begin(&emitter, cx, origin, lambda);
    for (size_t i = 0; i < lambda->variable_count; i++) {
        lambda->variables[i]->use->reg = take_register(&emitter);
    }
    box_parameters(&emitter, lambda);
    unpack_thunk(&emitter, lambda);
    generate(&emitter, last_child(lambda), (Target){.kind = TARGET_RETURN});
    return emitter_finish(&emitter, lambda, captured_from);
}

static Value closure_without_captures(Context *cx, Origin origin, const Node *lambda) {
    const Code *code = generate_code(cx, origin, lambda, NULL);
    Closure *closure = NEW_OBJECT(cx, TYPE_CLOSURE, Closure, code);
    closure->code = object_value(code);
    return tag_pointer(closure, TAG_CLOSURE);
}

Value generate_closure(Context *cx, Node *lambda, Origin origin) {
    prune_dead_branches(lambda);
    if (origin == ORIGIN_PROGRAM && cx->machine->escape_analysis) {
        convert_escapes(cx, lambda);
    }
    analyse(cx, lambda);
    return closure_without_captures(cx, origin, lambda);
}

void generate_lambda(Emitter *emitter, const Node *lambda, Target target) {
    Context *cx = emitter->cx;
    const Function *function = lambda->function;
    incur(emitter, emitter->prices.closure);
    if (function->captured_count == 0) {
        deliver_constant(emitter, closure_without_captures(cx, emitter->origin, lambda), target);
        return;
    }
    const Register top = emitter->top;
    const Register result = result_register(emitter, target);
    Register *captured_from = scratch_allocate(cx, function->captured_count * sizeof(Register));
    for (size_t i = 0; i < function->captured_count; i++) {
        captured_from[i] = variable_register(emitter, function->captured[i]);
    }
    const Code *code = generate_code(cx, emitter->origin, lambda, captured_from);
    incur_allocation(emitter, 2 + function->captured_count);
    emit(emitter, (Operation){.opcode = OP_CLOSURE,
                              .a = result,
                              .b = captured_from[0],
                              .c = (Register)function->captured_count,
                              .constant = object_value(code)});
    emitter->top = top;
    deliver(emitter, result, target);
}

static void initialise(Emitter *emitter, const Node *letrec, size_t index) {
    const Variable *variable = letrec->variables[index];
    const Register top = emitter->top;
    incur(emitter, emitter->prices.assignment);
    if (variable->use->boxed) {
        store_in_box(emitter, variable, generate_operand(emitter, letrec->children[index]));
    } else {
        generate(emitter, letrec->children[index], into(variable->use->reg));
    }
    emitter->top = top;
}

/* Gives a closure the later procedures of its group, which did not exist when it was made. */
static void patch_closure(Emitter *emitter, const Node *letrec, size_t index, size_t group_end) {
    const Function *function = letrec->children[index]->function;
    const Register closure = letrec->variables[index]->use->reg;
    for (size_t slot = 0; slot < function->captured_count; slot++) {
        for (size_t later = index + 1; later < group_end; later++) {
            const Variable *variable = letrec->variables[later];
            if (function->captured[slot] == variable && !variable->use->boxed) {
                emit(emitter, (Operation){.opcode = OP_PATCH,
                                          .a = closure,
                                          .b = variable->use->reg,
                                          .c = (Register)slot});
            }
        }
    }
}

/* Makes a group of mutually recursive closures. The unboxed ones are made and then patched to refer
 * to each other. The boxed ones come last, when everything that they might capture exists. */
static void initialise_group(Emitter *emitter, const Node *letrec, size_t start, size_t end) {
    for (size_t i = start; i < end; i++) {
        if (!letrec->variables[i]->use->boxed) {
            initialise(emitter, letrec, i);
        }
    }
    for (size_t i = start; i < end; i++) {
        if (!letrec->variables[i]->use->boxed) {
            patch_closure(emitter, letrec, i, end);
        }
    }
    for (size_t i = start; i < end; i++) {
        if (letrec->variables[i]->use->boxed) {
            initialise(emitter, letrec, i);
        }
    }
}

static void bind_recursively(Emitter *emitter, const Node *letrec) {
    for (size_t i = 0; i < letrec->variable_count; i++) {
        VariableUse *use = letrec->variables[i]->use;
        deliver_constant(emitter, use->boxed ? UNBOUND : FALSE_VALUE, into(emitter->top));
        use->reg = take_register(emitter);
    }
    box_parameters(emitter, letrec);
    size_t start = 0;
    while (start < letrec->variable_count) {
        const size_t end = procedure_group_end(letrec, start);
        if (end > start) {
            initialise_group(emitter, letrec, start, end);
            start = end;
        } else {
            initialise(emitter, letrec, start++);
        }
    }
}

void generate_bindings(Emitter *emitter, const Node *node) {
    if (node->kind == NODE_LETREC) {
        bind_recursively(emitter, node);
        return;
    }
    for (size_t i = 0; i < node->variable_count; i++) {
        node->variables[i]->use->reg = generate_temporary(emitter, node->children[i]);
        incur(emitter, price_with(node->variables[i], emitter->prices.assignment));
    }
    box_parameters(emitter, node);
}
