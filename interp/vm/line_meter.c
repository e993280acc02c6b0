/* The budget less the pending price says exactly how much has been spent at any instruction. So a
 * line's share is the difference between that figure where it begins and where it ends. */
#include "interp/vm/line_meter.h"

#include <string.h>

#include "interp/vm/handler.h"

/* Beyond this, each procedure gets one context for all its new callers. */
enum {
    MAX_CONTEXTS = 1 << 18
};

static uint64_t hash_line(uint64_t hash, Position position) {
    for (const char *letter = position.file; *letter != '\0'; letter++) {
        hash = hash_combine(hash, (unsigned char)*letter);
    }
    return hash_combine(hash, position.line);
}

Value make_source_line(Context *cx, Position position, Position procedure, Value name) {
    SourceLine *source = allocate_shared(cx, sizeof *source);
    source->position = position;
    source->procedure = procedure;
    source->name = is_symbol(name) ? as_symbol(name)->name : NULL;
    source->procedure_key = hash_combine(hash_line(name, procedure), procedure.column);
    source->key = hash_line(source->procedure_key, position);
    return tag_pointer(source, TAG_FIXNUM);
}

/* ---- Contexts and detours ---- */

static LineContext *caller_for(LineContext *from, const SourceLine *source) {
    for (const LineContext *outer = from; outer->source != NULL; outer = outer->caller) {
        if (outer->source->procedure_key == source->procedure_key) {
            return outer->caller;
        }
    }
    return from;
}

/* The maps hold addresses. */
static void *find(const WordMap *map, const void *first, uint64_t second) {
    return untag(word_map_get(map, hash_combine((uintptr_t)first, second)), TAG_FIXNUM);
}

static void *add(Context *cx, WordMap *map, const void *first, uint64_t second, size_t bytes) {
    void *block = allocate_shared(cx, bytes);
    word_map_set(map, hash_combine((uintptr_t)first, second), (uintptr_t)block);
    return block;
}

static LineContext *context_for(Context *cx, LineContext *from, const SourceLine *source) {
    LineMeter *meter = cx->world->line_meter;
    LineContext *caller = caller_for(from, source);
    LineContext *context = find(&meter->contexts, caller, source->key);
    if (context == NULL && meter->contexts.count >= MAX_CONTEXTS) {
        caller = &meter->root;
        context = find(&meter->contexts, caller, source->key);
    }
    if (context == NULL) {
        context = add(cx, &meter->contexts, caller, source->key, sizeof *context);
        context->source = source;
        context->caller = caller;
        context->hastened = meter->hastened.line == source->position.line &&
                            strcmp(meter->hastened.file, source->position.file) == 0;
    }
    return context;
}

static Handler op_restore_line;

/* The runtime's own links are known by their addresses, so they must stay. */
static const Instruction *detour_for(Context *cx, LineContext *context, const Instruction *link) {
    if (link->opcode == OP_NONE || link[1].run == op_restore_line) {
        return link;
    }
    WordMap *detours = &cx->world->line_meter->detours;
    Instruction *detour = find(detours, context, (uintptr_t)link);
    if (detour == NULL) {
        detour = add(cx, detours, context, (uintptr_t)link, 2 * sizeof *detour);
        detour[0] = (Instruction){.site = link->site, .opcode = link->opcode, .a = link->a};
        detour[1] = (Instruction){.run = op_restore_line,
                                  .constant = tag_pointer(context, TAG_FIXNUM),
                                  .target = link + 1,
                                  .site = link[1].site};
    }
    return detour;
}

static inline Transition *transition_slot(const Vm *vm, const SourceLine *source,
                                          const Instruction *link) {
    const uint64_t key = (uintptr_t)vm->line + 2 * (uintptr_t)source + 4 * (uintptr_t)link;
    return &vm->cx.world->line_meter
                ->transitions[key * 0x9e3779b97f4a7c15U >> (64 - TRANSITION_BITS)];
}

static inline bool leads_from(const Transition *known, const Vm *vm, const SourceLine *source,
                              const Instruction *link) {
    return known->from == vm->line && known->source == source && known->link == link;
}

static const Transition *transition(Vm *vm, const SourceLine *source, const Instruction *link) {
    Transition *known = transition_slot(vm, source, link);
    if (!leads_from(known, vm, source, link)) {
        *known = (Transition){vm->line, source, link, context_for(&vm->cx, vm->line, source),
                              detour_for(&vm->cx, vm->line, link)};
    }
    return known;
}

/* ---- Counting ---- */

void meter_switch(Vm *vm, LineContext *context) {
    vm->line = context;
    vm->cx.hastened = context->hastened;
}

/* `pending` is the price that has been run up and not yet taken from the budget. */
static Budget count(Vm *vm, Budget budget, Budget pending) {
    LineMeter *meter = vm->cx.world->line_meter;
    LineContext *line = vm->line;
    const uint64_t futures = vm->unsettled_futures - vm->metered_futures;
    if (is_compiling(&vm->cx)) {
        return budget; /* A macro's transformer takes no time. */
    }
    Budget spent = vm->line_began - (budget - pending);
    if (line->hastened) {
        const Cycles memory = -budget_memory(spent);
        const Cycles overhead = (Cycles)futures * vm->cx.machine->cost_lazy_future;
        const Cycles work = budget_cycles(spent) - memory - overhead;
        const Budget saved = budget_price(work - own_work(&vm->cx, work), 0);
        budget += saved;
        spent -= saved;
    }
    if (!line->listed) {
        line->listed = true;
        line->next_listed = meter->unsettled;
        meter->unsettled = line;
    }
    line->unsettled += spent;
    line->unsettled_futures += futures;
    vm->metered_futures = vm->unsettled_futures;
    vm->line_began = budget - pending;
    return budget;
}

Budget meter_settle(Vm *vm, Budget budget) {
    budget = count(vm, budget, 0);
    vm->metered_futures = 0;
    return budget;
}

/* The frame of a lazy future or an escape procedure returns through a stub frame below it. */
static Value *frame_with_callers_link(Value *frame) {
    const Instruction *link = as_link(frame[LINK_SLOT]);
    return link->opcode == OP_NONE && link != retry_link ? frame - link->a : frame;
}

void meter_keep_context(Vm *vm, Value *frame) {
    frame[LINK_SLOT] = link_value(detour_for(&vm->cx, vm->line, as_link(frame[LINK_SLOT])));
}

/* ---- The instructions ---- */

SLOW_PATH static HANDLER(enter_line_slowly) {
    Value *frame = frame_with_callers_link(fp);
    const Transition *known = transition(vm, untag(K, TAG_FIXNUM), as_link(frame[LINK_SLOT]));
    frame[LINK_SLOT] = link_value(known->detour);
    budget = count(vm, budget, pc->price);
    meter_switch(vm, known->to);
    return continue_at(vm, pc + 1, fp, budget);
}

SLOW_PATH static HANDLER(at_line_slowly) {
    const SourceLine *source = untag(K, TAG_FIXNUM);
    LineContext **next = &vm->line->next[pc->a];
    if (*next == NULL || (*next)->source != source) {
        *next = context_for(&vm->cx, vm->line, source);
    }
    budget = count(vm, budget, pc->price);
    meter_switch(vm, *next);
    return continue_at(vm, pc + 1, fp, budget);
}

SLOW_PATH static HANDLER(restore_line_slowly) {
    budget = count(vm, budget, 0);
    meter_switch(vm, untag(K, TAG_FIXNUM));
    return continue_at(vm, pc->target, fp, budget);
}

/* Does the work of `count` and meter_switch in the usual case, or returns false. */
static inline bool switch_quickly(Vm *vm, LineContext *to, Budget unspent) {
    LineContext *line = vm->line;
    if (line == to) {
        return true;
    }
    if (!line->listed || line->hastened || to->hastened ||
        vm->unsettled_futures != vm->metered_futures) {
        return false;
    }
    line->unsettled += vm->line_began - unspent;
    vm->line_began = unspent;
    vm->line = to;
    return true;
}

HANDLER(op_enter_line) {
    const SourceLine *source = untag(K, TAG_FIXNUM);
    Value *frame = frame_with_callers_link(fp);
    const Instruction *link = as_link(frame[LINK_SLOT]);
    const Transition *known = transition_slot(vm, source, link);
    if (UNLIKELY(!leads_from(known, vm, source, link) || !switch_quickly(vm, known->to, budget))) {
        return enter_line_slowly(vm, pc, fp, budget);
    }
    frame[LINK_SLOT] = link_value(known->detour);
    NEXT();
}

HANDLER(op_at_line) {
    LineContext *next = vm->line->next[pc->a];
    if (UNLIKELY(next == NULL || next->source != untag(K, TAG_FIXNUM) ||
                 !switch_quickly(vm, next, budget - pc->price))) {
        return at_line_slowly(vm, pc, fp, budget);
    }
    NEXT();
}

static HANDLER(op_restore_line) {
    if (UNLIKELY(!switch_quickly(vm, untag(K, TAG_FIXNUM), budget))) {
        return restore_line_slowly(vm, pc, fp, budget);
    }
    GO(pc->target);
}
