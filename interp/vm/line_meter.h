/* Tells which line of the program each cycle of the budget is spent on. The profiler uses it, and
 * so does the race detector, to know which line built-in code is working for.
 *
 * The compiler then puts an ENTER_LINE instruction at the start of each of the program's
 * procedures, and an AT_LINE wherever the line may change. Built-in code has neither, so its time
 * stays with the line that called it. Neither has a price or polls, so they change no simulated
 * cycle.
 *
 * Lines are told apart by how they were reached, which makes a tree of calling contexts. A return
 * has to restore the caller's context. There is no room for that in a frame, whose size affects
 * simulated time. So ENTER_LINE replaces the frame's link by a "detour", a copy of the call
 * instruction that is followed by one which restores the context and jumps back:
 *
 *     caller's code   ... | CALL | next instruction | ...
 *                                  ^
 *     detour   link -> | CALL | restore the context |
 *
 * The context thus goes wherever the frame goes, also into a continuation or to another process.
 *
 * The maps lie in host memory, so all CEs must share one OS process. */
#pragma once

#include "interp/vm/code.h"
#include "support/word_map.h"

/* One line of one procedure. The marking instructions hold it as their constant. */
typedef struct {
    Position position;
    Position procedure; /* Where its lambda is. */
    const char *name;   /* The procedure's, or NULL. */
    uint64_t procedure_key;
    uint64_t key;
} SourceLine;

enum {
    NEXT_LINES = 8
};

/* A line as it was reached. A recursive call goes back to the procedure's outer context. */
typedef struct LineContext {
    Budget unsettled;         /* Spent here since the VM last settled. */
    const SourceLine *source; /* NULL for the root, which is no line. */
    struct LineContext *caller;
    struct LineContext *next_listed; /* In LineMeter.unsettled. */
    bool listed;
    bool hastened;              /* Its work costs half. */
    uint64_t unsettled_futures; /* Lazy ones, whose price is in `unsettled`. */
    void *note;                 /* The profiler's. */

    /* Where AT_LINE has led from here, by line number modulo NEXT_LINES. */
    struct LineContext *next[NEXT_LINES];
} LineContext;

/* Remembers where an ENTER_LINE led. */
typedef struct {
    const LineContext *from;
    const SourceLine *source;
    const Instruction *link;
    LineContext *to;
    const Instruction *detour;
} Transition;

enum {
    TRANSITION_BITS = 12
};

typedef struct LineMeter {
    LineContext root;
    LineContext *unsettled; /* Those on which the running CE has spent since it last settled. */
    Position hastened;      /* The line whose work costs half, or none. */
    WordMap contexts;
    WordMap detours;
    Transition transitions[1 << TRANSITION_BITS];
} LineMeter;

/* The constant for a marking instruction at `position`, in the procedure at `procedure`. */
Value make_source_line(Context *cx, Position position, Position procedure, Value name);

/* Gives the current line what has been spent of the budget, and returns the budget. */
Budget meter_settle(Vm *vm, Budget budget);

/* Makes the frame restore the current context when it returns. A call of a primitive needs this,
 * since it may capture the frame. */
void meter_keep_context(Vm *vm, Value *frame);

void meter_switch(Vm *vm, LineContext *context);
