#include "interp/compile/emitter.h"

#include <string.h>

#include "interp/object/scratch.h"
#include "interp/vm/fusion.h"

typedef struct {
    Operation operation;
    Position position;
    Budget pending;
    size_t hole;
    Register top;
} Draft;

typedef struct {
    size_t lower;
    Register start;
    Register count;
} DraftHole;

void emitter_begin(Emitter *emitter, Context *cx, Origin origin, const Node *lambda) {
    *emitter = (Emitter){
        .cx = cx,
        .origin = origin,
        .prices = prices_for(cx, origin),
        .function = lambda->function,
        .position = lambda->position,
        .top = FIRST_ARGUMENT,
        .most_registers = FIRST_ARGUMENT,
        .reachable = true,
    };
    emitter->drafts = scratch_buffer(cx);
    emitter->all_holes = scratch_buffer(cx);
}

Register take_register(Emitter *emitter) {
    if (emitter->top >= MOST_REGISTERS) {
        const Position at = emitter->position;
        stop_at_limit(emitter->cx, "%s:%u:%u: more than %d variables and operands at once",
                      at.file != NULL ? at.file : "eval", at.line, at.column, MOST_REGISTERS);
    }
    const Register taken = emitter->top++;
    if (emitter->top > emitter->most_registers) {
        emitter->most_registers = emitter->top;
    }
    return taken;
}

void open_hole(Emitter *emitter, Register count) {
    const DraftHole hole = {.lower = emitter->hole, .start = emitter->top, .count = count};
    buffer_append(emitter->all_holes, &hole, sizeof hole);
    emitter->hole = emitter->all_holes->length / sizeof hole;
    for (Register i = 0; i < count; i++) {
        take_register(emitter);
    }
}

static const DraftHole *draft_holes(const Emitter *emitter) {
    return (const void *)emitter->all_holes->bytes;
}

void close_hole(Emitter *emitter) {
    emitter->hole = draft_holes(emitter)[emitter->hole - 1].lower;
}

static size_t draft_count(const Emitter *emitter) {
    return emitter->drafts->length / sizeof(Draft);
}

static bool pays_all(Opcode opcode) {
    return opcode >= OP_CALL && opcode <= OP_RETURN_CONSTANT;
}

static bool falls_through(Opcode opcode) {
    return opcode != OP_JUMP && opcode != OP_LOOP &&
           (opcode < OP_TAIL_CALL || opcode > OP_RETURN_CONSTANT);
}

void emit(Emitter *emitter, Operation operation) {
    if (!emitter->reachable) {
        return;
    }
    const Draft draft = {operation, emitter->position, emitter->pending, emitter->hole,
                         emitter->top};
    buffer_append(emitter->drafts, &draft, sizeof draft);
    if (operation.label != NULL && !operation.label->used) {
        operation.label->used = true;
        operation.label->pending = emitter->pending;
    }
    if (pays_all(operation.opcode)) {
        emitter->pending = 0;
    }
    emitter->reachable = falls_through(operation.opcode);
}

void emit_watch(Emitter *emitter, Operation operation) {
    incur(emitter, emitter->prices.access);
    if (emitter->cx->times_accesses) {
        emit(emitter, operation);
    }
}

Label *make_label(Emitter *emitter) {
    return scratch_allocate(emitter->cx, sizeof(Label));
}

/* Each jump pays the difference between its own path and the one that the label goes on with. */
void place_label(Emitter *emitter, Label *label) {
    label->index = draft_count(emitter);
    if (emitter->reachable) {
        label->pending = emitter->pending;
        label->used = true;
    }
    emitter->pending = label->pending;
    emitter->reachable = label->used;
}

void incur(Emitter *emitter, Budget price) {
    if (emitter->pending + price > BUDGET_MOST_CYCLES * BUDGET_CYCLE) {
        Label *paid = make_label(emitter);
        paid->used = emitter->reachable;
        emit(emitter, (Operation){.opcode = OP_LOOP, .label = paid});
        place_label(emitter, paid);
    }
    emitter->pending += price;
}

void incur_allocation(Emitter *emitter, size_t words) {
    for (size_t i = 0; i < words; i++) {
        incur(emitter, emitter->prices.word);
    }
}

static const Hole *hole_at(const Hole *holes, size_t number) {
    return number > 0 ? &holes[number - 1] : NULL;
}

static void lay_out_instruction(Code *code, size_t index, const Draft *draft, Site *site,
                                const Hole *holes) {
    const Operation *operation = &draft->operation;
    const Label *label = operation->label;
    *site = (Site){
        .position = draft->position,
        .pending = draft->pending,
        .holes = hole_at(holes, draft->hole),
        .primitive = operation->primitive,
        .operand_count = operation->operand_count,
        .constant_operand = operation->constant_operand,
        .has_result = operation->has_result,
        .top = draft->top,
        .frame_size = (Register)code->frame_size,
    };
    code->instructions[index] = (Instruction){
        .run = handlers[operation->opcode],
        .price = draft->pending - (label != NULL ? label->pending : 0),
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
    code->required = (uint32_t)lambda->variable_count - lambda->has_rest;
    code->arity = lambda->has_rest ? UINT32_MAX : code->required;
    code->frame_size = (uint32_t)emitter->most_registers + FRAME_SLACK;
    code->captured_count = (uint32_t)emitter->function->captured_count;
    code->instruction_count = (uint32_t)draft_count(emitter);
    code->next = world->codes;
    world->codes = code;
    return code;
}

Code *emitter_finish(Emitter *emitter, const Node *lambda, const Register *captured_from) {
    const size_t count = draft_count(emitter);
    const size_t hole_count = emitter->all_holes->length / sizeof(DraftHole);
    const size_t captured_bytes = emitter->function->captured_count * sizeof(Register);
    Code *code = allocate_code(emitter, lambda,
                               sizeof(Code) + count * (sizeof(Instruction) + sizeof(Site)) +
                                   hole_count * sizeof(Hole) + captured_bytes);
    Site *sites = (Site *)(code->instructions + count);
    Hole *holes = (Hole *)(sites + count);
    for (size_t i = 0; i < hole_count; i++) {
        const DraftHole *hole = &draft_holes(emitter)[i];
        holes[i] = (Hole){hole_at(holes, hole->lower), hole->start, hole->count};
    }
    if (captured_bytes > 0) {
        code->captured_from = memcpy(holes + hole_count, captured_from, captured_bytes);
    }
    const Draft *drafts = (const void *)emitter->drafts->bytes;
    for (size_t i = 0; i < count; i++) {
        lay_out_instruction(code, i, &drafts[i], &sites[i], holes);
    }
    fuse_instructions(code);
    return code;
}
