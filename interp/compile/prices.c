/* Turns the machine's `costs.*` into prices. A step of the program costs what an interpreter's
 * would, memory references included. A step of a built-in procedure costs `costs.library_step`. */
#include "interp/compile/prices.h"

#include "interp/vm/step_memory.h"

static Prices uniform_prices(Cycles cycles) {
    const Budget step = budget_price(cycles, 0);
    return (Prices){step, step, step, step, step, step, step, 0, 0, 0};
}

Prices prices_for(const Context *cx, Origin origin) {
    const Machine *machine = cx->machine;
    if (!ce_counts_cycles(cx->ce)) {
        /* Nothing is timed, but the budget must still run out so that the VM polls. */
        return uniform_prices(1);
    }
    const Cycles reference = memory_reference_cycles(&machine->hardware);
    Prices prices = uniform_prices(machine->cost_library_step);
    if (origin == ORIGIN_PROGRAM) {
        const Cycles memory = step_memory_cycles(machine);
        prices.constant = budget_price(machine->cost_constant, memory);
        prices.variable = budget_price(machine->cost_variable, memory);
        prices.assignment = budget_price(machine->cost_assignment, memory);
        prices.branch = budget_price(machine->cost_branch, memory);
        prices.closure = budget_price(machine->cost_closure, memory);
        prices.call = budget_price(machine->cost_call, memory);
        prices.primitive = budget_price(machine->cost_primitive, memory);
    }
    if (origin == ORIGIN_PROGRAM && machine->placement == PLACEMENT_SWAP) {
        prices.call += budget_price(machine->cost_poll, 0);
    }
    prices.lazy_future = budget_price(machine->cost_lazy_future, 0);
    prices.access = budget_price(0, reference);
    prices.word = budget_price(machine->cost_allocate_word, reference);
    return prices;
}
