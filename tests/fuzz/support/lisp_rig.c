/* Builds the least part of a run that the reader and the compiler need, and catches their errors
 * as the main loop of a CE would. */
#include "tests/fuzz/support/lisp_rig.h"

#include "interp/config/machine_file.h"
#include "interp/io/host.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/primitives/tables.h"
#include "interp/vm/vm.h"
#include "sim/sim.h"
#include "tests/fuzz/support/fuzz.h"

enum {
    HEAP_CHUNKS = 64, /* Few, so that a macro that never ends soon meets a limit. */
    POOL_BYTES = 16 << 20,
};

/* ---- Stubs. With all three defined here, the linker leaves interp/io/host.c out. ---- */

HostReply ask_host(Context *cx, HostRequest request, const char *name) {
    (void)request;
    (void)name;
    return (HostReply){.ok = false, .bytes = make_bytevector(cx, 0)};
}

HostReply ask_host_or_raise(Context *cx, HostRequest request, const char *name) {
    (void)request;
    raise_error(cx, "there is no %s", name);
}

void note_standard_input(Context *cx, const char *bytes, size_t length) {
    (void)cx;
    (void)bytes;
    (void)length;
}

/* ---- The world ---- */

/* Every `define-macro` transformer acts as `list`. */
static Value call(Context *cx, Value procedure, Value arguments) {
    (void)cx;
    (void)procedure;
    return arguments;
}

/* The compiler makes other code for a machine that watches every access. */
static const Machine *machine_for(size_t size) {
    static const char *const names[] = {"ideal", "modern-smp"};
    static Machine machines[2];
    Machine *machine = &machines[size % 2];
    if (machine->hardware.processors == 0) {
        Problem problem = {0};
        const bool loaded = machine_load(names[size % 2], machine, &problem) &&
                            machine_set(machine, "processors=1", &problem);
        require(loaded, "a shipped machine loads", problem.text);
    }
    return machine;
}

static void create_world(World *world, const Machine *machine, Arena *arena) {
    *world = (World){.machine = machine,
                     .arena = arena,
                     .call_transformer = call,
                     .primitives = primitive_tables};
    for (size_t i = 0; i < ROOT_COUNT; i++) {
        world->roots[i] = FALSE_VALUE;
    }
    Problem problem = {0};
    world->heap = heap_create(arena, machine, &problem);
    world->symbols = symbol_table_create(arena, &problem);
    require(world->heap != NULL && world->symbols != NULL, "a world can be made", problem.text);
    world->heap->reserved = HEAP_CHUNKS;
}

void with_world(const uint8_t *data, size_t size, Work *work) {
    const Machine *machine = machine_for(size);
    const SimOptions options = {.hardware = &machine->hardware,
                                .step_cycles = machine->cost_call,
                                .engine = ENGINE_SINGLE,
                                .max_cycles = CYCLES_NEVER,
                                .region_bytes = heap_region_bytes(machine),
                                .pool_bytes = POOL_BYTES};
    Problem problem = {0};
    Sim *sim = sim_create(&options, &problem);
    require(sim != NULL, "a machine can be made", problem.text);
    World world;
    Vm vm;
    create_world(&world, machine, sim_arena(sim));
    world.invocation =
        (Invocation){.name = "input.scm", .text = (const char *)data, .text_length = size};
    vm_create(&vm, &world, sim_ce(sim, 0));
    attempt(&vm.cx, work, NULL);
    scratch_release(&vm.cx, NULL);
    sim_destroy(sim);
}

static bool returns(Context *cx, Work *work, void *argument) {
    jmp_buf *const outer = cx->catcher;
    jmp_buf catcher;
    cx->catcher = &catcher;
    if (_setjmp(catcher) != 0) {
        const Unwind how = cx->unwinding;
        cx->catcher = outer;
        if (!ends_run(how)) {
            require(how.reason == UNWIND_RAISE, "there is nothing to wait for", "");
        } else if (outer != NULL) {
            unwind(cx, how);
        } else {
            require(how.problem->status == STATUS_LIMIT, "only a limit stops a compilation",
                    how.problem->text);
        }
        return false;
    }
    work(cx, argument);
    cx->catcher = outer;
    return true;
}

bool attempt(Context *cx, Work *work, void *argument) {
    const Scratch *const mark = cx->scratch;
    const uint32_t depth = cx->ce->ordered_depth;
    const bool returned = returns(cx, work, argument);
    scratch_release(cx, mark);
    while (cx->ce->ordered_depth > depth) {
        end_ordered(cx);
    }
    return returned;
}
