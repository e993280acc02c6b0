/* Instructions are collected in a buffer, each with the emitter's state at that point. At the end,
 * when every label is placed, they are laid out as a Code. */
#include "interp/compile/emitter.h"

#include <string.h>

#include "interp/compile/liveness.h"
#include "interp/object/scratch.h"
#include "interp/text/stack.h"
#include "interp/vm/fusion.h"
#include "interp/vm/line_meter.h"
#include "interp/vm/watching.h"

typedef struct {
    Operation operation;
    Position position;
    Budget pending;
    uint32_t dead;
    Register top;
} Emitted;

static bool is_same_line(Position a, Position b) {
    return a.line == b.line && a.file == b.file;
}

static Value source_line_here(Emitter *emitter) {
    for (size_t i = STACK_COUNT(emitter->source_lines, Value); i-- > 0;) {
        const Value known = *STACK_AT(emitter->source_lines, Value, i);
        const SourceLine *source = untag(known, TAG_FIXNUM);
        if (is_same_line(source->position, emitter->position)) {
            return known;
        }
    }
    const Node *lambda = emitter->metered;
    const Value made =
        make_source_line(emitter->cx, emitter->position, lambda->position, lambda->name);
    buffer_append(emitter->source_lines, &made, sizeof made);
    return made;
}

static void push(Emitter *emitter, Operation operation) {
    STACK_PUSH(emitter->instructions, Emitted, operation, emitter->position, emitter->pending,
               emitter->dead, emitter->top);
}

/* In a run that follows lines, says which line the next price or instruction belongs to. */
static void mark_line(Emitter *emitter, Opcode opcode) {
    if (emitter->metered != NULL && emitter->reachable && emitter->position.file != NULL &&
        !is_same_line(emitter->position, emitter->marked)) {
        emitter->marked = emitter->position;
        push(emitter, (Operation){.opcode = opcode,
                                  .a = emitter->position.line % NEXT_LINES,
                                  .constant = source_line_here(emitter)});
    }
}

void emitter_begin(Emitter *emitter, Context *cx, Origin origin, const Node *lambda) {
    *emitter = (Emitter){
        .cx = cx,
        .origin = origin,
        .prices = prices_for(cx, origin),
        .function = lambda->function,
        .position = lambda->position,
        .top = FIRST_ARGUMENT,
        .register_count = FIRST_ARGUMENT,
        .reachable = true,
    };
    emitter->instructions = scratch_buffer(cx);
    emitter->dead_ranges = scratch_buffer(cx);
    STACK_PUSH(emitter->dead_ranges, DeadRange, 0);
    if (cx->world->line_meter != NULL && origin == ORIGIN_PROGRAM &&
        lambda->position.file != NULL) {
        emitter->metered = lambda;
        emitter->source_lines = scratch_buffer(cx);
        mark_line(emitter, OP_ENTER_LINE);
    }
}

Register take_register(Emitter *emitter) {
    if (emitter->top >= MAX_REGISTERS) {
        const Position at = emitter->position;
        stop_at_limit(emitter->cx, "%s:%u:%u: more than %d variables and operands at once",
                      at.file != NULL ? at.file : "eval", at.line, at.column, MAX_REGISTERS);
    }
    const Register taken = emitter->top++;
    if (emitter->top > emitter->register_count) {
        emitter->register_count = emitter->top;
    }
    return taken;
}

void open_dead_range(Emitter *emitter, Register count) {
    const uint32_t index = (uint32_t)STACK_COUNT(emitter->dead_ranges, DeadRange);
    STACK_PUSH(emitter->dead_ranges, DeadRange, index - emitter->dead, emitter->top, count);
    emitter->dead = index;
    for (Register i = 0; i < count; i++) {
        take_register(emitter);
    }
}

void close_dead_range(Emitter *emitter) {
    emitter->dead -= STACK_AT(emitter->dead_ranges, DeadRange, emitter->dead)->outer;
}

void emit(Emitter *emitter, Operation operation) {
    if (!emitter->reachable) {
        return;
    }
    mark_line(emitter, OP_AT_LINE);
    push(emitter, operation);
    if (operation.label != NULL && !operation.label->used) {
        operation.label->used = true;
        operation.label->pending = emitter->pending;
    }
    if (opcode_has(operation.opcode, CALLS | RETURNS)) {
        emitter->pending = 0;
    }
    emitter->reachable = !opcode_has(operation.opcode, ENDS_PATH);
}

void emit_with_memory(Emitter *emitter, Operation operation) {
    const OpcodeInfo *info = &opcodes[operation.opcode];
    incur_allocation(emitter, info->allocates);
    if (info->probe != OP_NONE && emitter->cx->times_accesses) {
        Operation probe = operation;
        probe.opcode = info->probe;
        probe.a = opcode_has(operation.opcode, WRITES) ? ACCESS_WRITE : ACCESS_READ;
        emit(emitter, probe);
    } else if (info->probe != OP_NONE) {
        incur(emitter, emitter->prices.access);
    }
    emit(emitter, operation);
}

Label *make_label(Emitter *emitter) {
    return scratch_allocate(emitter->cx, sizeof(Label));
}

/* Paths with different pending prices meet here. The label takes that of the path that falls into
 * it, or else that of the first jump to it, and each jump pays the difference from its own. */
void place_label(Emitter *emitter, Label *label) {
    label->index = STACK_COUNT(emitter->instructions, Emitted);
    emitter->marked = (Position){0};
    if (emitter->reachable) {
        label->pending = emitter->pending;
        label->used = true;
    }
    emitter->pending = label->pending;
    emitter->reachable = label->used;
}

/* If the pending price would overflow the budget, a LOOP to the next instruction first pays it. */
void incur(Emitter *emitter, Budget price) {
    if (emitter->pending + price > BUDGET_MAX_CYCLES * BUDGET_CYCLE) {
        Label *paid = make_label(emitter);
        paid->used = emitter->reachable;
        emit(emitter, (Operation){.opcode = OP_LOOP, .label = paid});
        place_label(emitter, paid);
    }
    mark_line(emitter, OP_AT_LINE);
    emitter->pending += price;
}

void incur_allocation(Emitter *emitter, size_t words) {
    for (size_t i = 0; i < words; i++) {
        incur(emitter, emitter->prices.word);
    }
}

static void lay_out_instruction(Code *code, size_t index, const Emitted *emitted, Site *site,
                                const DeadRange *dead_ranges) {
    const Operation *operation = &emitted->operation;
    const Label *label = operation->label;
    *site = (Site){
        .position = emitted->position,
        .pending = emitted->pending,
        .dead = &dead_ranges[emitted->dead],
        .primitive = operation->primitive,
        .operand_count = operation->operand_count,
        .top = emitted->top,
        .frame_size = (Register)code->frame_size,
    };
    code->instructions[index] = (Instruction){
        .run = opcodes[operation->opcode].run,
        .price = emitted->pending - (label != NULL ? label->pending : 0),
        .constant = operation->constant,
        .target = label != NULL ? &code->instructions[label->index] : NULL,
        .site = site,
        .opcode = (uint16_t)operation->opcode,
        .a = operation->a,
        .b = operation->b,
        .c = operation->c,
    };
}

static Code *allocate_code(const Emitter *emitter, const Node *lambda, size_t bytes) {
    World *world = emitter->cx->world;
    Code *code = allocate_shared(emitter->cx, bytes);
    code->head = (CodeHead){HEADER(TYPE_CODE, ALL_RAW, 0), lambda->name};
    code->bytes = bytes;
    code->has_rest = lambda->has_rest;
    code->passes_argument_on = passes_argument_on(lambda);
    code->required = (uint32_t)lambda->variable_count - lambda->has_rest;
    code->arity = lambda->has_rest ? UINT32_MAX : code->required;
    code->frame_size = (uint32_t)emitter->register_count + FRAME_SLACK;
    code->instruction_count = (uint32_t)STACK_COUNT(emitter->instructions, Emitted);
    code->next = world->codes;
    world->codes = code;
    return code;
}

/* The block holds the Code, its instructions, their sites, their live registers, the dead ranges
 * and `captured_from`. */
Code *emitter_finish(Emitter *emitter, const Node *lambda, const Register *captured_from) {
    const size_t count = STACK_COUNT(emitter->instructions, Emitted);
    const size_t live_words = live_set_words(emitter->register_count);
    const size_t live_bytes = count * live_words * sizeof(uint64_t);
    const size_t dead_bytes = emitter->dead_ranges->length;
    const size_t captured_bytes = emitter->function->captured_count * sizeof(Register);
    Code *code = allocate_code(emitter, lambda,
                               sizeof(Code) + count * (sizeof(Instruction) + sizeof(Site)) +
                                   live_bytes + dead_bytes + captured_bytes);
    Site *sites = (Site *)(code->instructions + count);
    uint64_t *live = memset(sites + count, 0, live_bytes);
    DeadRange *dead_ranges =
        memcpy(live + count * live_words, emitter->dead_ranges->bytes, dead_bytes);
    if (captured_bytes > 0) {
        code->captured_from =
            memcpy((char *)dead_ranges + dead_bytes, captured_from, captured_bytes);
    }
    for (size_t i = 0; i < count; i++) {
        lay_out_instruction(code, i, STACK_AT(emitter->instructions, Emitted, i), &sites[i],
                            dead_ranges);
        sites[i].live = live + i * live_words;
    }
    /* If the VM stops at a mark, all must be as if it had stopped at the next instruction. */
    for (size_t i = count; i-- > 0;) {
        const Opcode opcode = code->instructions[i].opcode;
        if (opcode == OP_ENTER_LINE || opcode == OP_AT_LINE) {
            sites[i] = sites[i + 1];
            sites[i].live = live + i * live_words;
        }
    }
    find_live_registers(code, live, live_words);
    if (is_watched(emitter->cx)) {
        watch_instructions(code);
    } else {
        fuse_instructions(code, emitter->cx->times_accesses);
    }
    return code;
}
