/* Builds the least part of a run that the reader and the compiler need, and catches their errors
 * as the main loop of a CE would. */
#include "tests/fuzz/support/lisp_rig.h"

#include "interp/config/machine_file.h"
#include "interp/io/streams.h"
#include "interp/object/heap.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/primitives/tables.h"
#include "interp/vm/vm.h"
#include "sim/sim.h"
#include "support/memory.h"
#include "tests/fuzz/support/fuzz.h"

enum {
    HEAP_CHUNKS = 64, /* Few, so that a macro that never ends soon meets a limit. */
    POOL_BYTES = 16 << 20,
};

static bool refuse(void *context, const char *label, const char *name, bool *ok, Buffer *bytes) {
    (void)context;
    buffer_format(bytes, "there is no %s %s", label, name);
    *ok = false;
    return true;
}

const HostStub empty_host = {.answer = refuse};

const Machine *small_machine(size_t choice) {
    static const struct {
        const char *name;
        const char *settings[4];
    } rows[] = {
        {"ideal", {"processors=1"}},
        {"ideal", {"processors=3", "scheduler.policy=lazy", "heap.collector=parallel"}},
        {"ideal", {"processors=2", "scheduler.policy=steal", "scheduler.time_slice_cycles=50"}},
        {"alliant-fx80", {"processors=2", "memory.l1_bytes=4096"}},
        {"modern-smp", {"processors=2", "memory.l2_bytes=0", "simulation.quantum_cycles=0"}},
        {"opteron-6172", {"processors=3", "memory.l2_bytes=0", "memory.l3_bytes=49152"}},
        {"bbn-butterfly", {"processors=2"}},
    };
    static const char *const small_heap[] = {"heap.initial_bytes=65536", "heap.max_bytes=2097152",
                                             "heap.max_stack_bytes=1048576"};
    static Machine machines[COUNT_OF(rows)];
    const size_t row = choice % COUNT_OF(rows);
    Machine *machine = &machines[row];
    if (machine->hardware.processors == 0) {
        Problem problem = {0};
        bool ok = machine_load(rows[row].name, machine, &problem);
        for (const char *const *setting = rows[row].settings; *setting != NULL; setting++) {
            ok = ok && machine_set(machine, *setting, &problem);
        }
        for (size_t i = 0; i < COUNT_OF(small_heap); i++) {
            ok = ok && machine_set(machine, small_heap[i], &problem);
        }
        require(ok && machine_check(machine, &problem), "a small machine loads", problem.text);
    }
    return machine;
}

/* Every `define-macro` transformer acts as `list`. */
static Value call(Context *cx, Value procedure, Value arguments) {
    (void)cx;
    (void)procedure;
    return arguments;
}

static void create_world(World *world, const Machine *machine, Arena *arena) {
    *world = (World){.machine = machine,
                     .arena = arena,
                     .invocation = {.input_fd = -1, .output_fd = -1, .error_fd = -1},
                     .call_transformer = call,
                     .primitives = primitive_tables};
    for (size_t i = 0; i < ROOT_COUNT; i++) {
        world->roots[i] = FALSE_VALUE;
    }
    Problem problem = {0};
    world->heap = heap_create(arena, machine, &problem);
    world->symbols = symbol_table_create(arena, &problem);
    world->streams = streams_create(world, &problem);
    require(problem.status == STATUS_OK, "a world can be made", problem.text);
    world->streams->host_stub = empty_host;
    world->heap->reserved = HEAP_CHUNKS;
}

void with_world(const uint8_t *data, size_t size, Work *work) {
    const Machine *machine = small_machine(size);
    Hardware hardware = machine->hardware;
    hardware.processors = 1;
    const SimOptions options = {.hardware = &hardware,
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
