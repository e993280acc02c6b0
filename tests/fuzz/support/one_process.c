/* Every run uses the same memory and the same C stacks, so that none makes a system call. */

/* A fortified _longjmp refuses to go to another stack. */
#undef _FORTIFY_SOURCE

#include "tests/fuzz/support/one_process.h"

#include <sanitizer/common_interface_defs.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/host/address_space.h"
#include "sim/host/coroutine.h"
#include "sim/host/segment.h"
#include "sim/supervisor/supervisor.h"
#include "tests/fuzz/support/fuzz.h"

enum {
    MEMORY_BYTES = 1 << 30,
    PAGE_BYTES = 4096,
};

/* ---- Segments ---- */

static uint32_t segments_made;
static uint32_t committed_in[MEMORY_BYTES / PAGE_BYTES]; /* The last segment to use each page. */

bool segment_create(Segment *segment, size_t bytes, Problem *problem) {
    (void)problem;
    static char *memory;
    if (memory == NULL) {
        memory = mmap(NULL, MEMORY_BYTES + GRANULE_BYTES, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    }
    require(memory != MAP_FAILED && bytes <= MEMORY_BYTES, "the arena fits", "");
    segments_made++;
    *segment = (Segment){.start = (char *)whole_granules((uintptr_t)memory)};
    return true;
}

bool segment_commit(const Segment *segment, const void *start, size_t bytes, Problem *problem) {
    (void)problem;
    const size_t offset = (size_t)((const char *)start - segment->start);
    for (size_t page = offset / PAGE_BYTES; page * PAGE_BYTES < offset + bytes; page++) {
        if (committed_in[page] != segments_made) {
            committed_in[page] = segments_made;
            explicit_bzero(segment->start + page * PAGE_BYTES, PAGE_BYTES);
        }
    }
    return true;
}

void segment_destroy(const Segment *segment) {
    (void)segment;
}

bool segment_populate(void *start, size_t bytes) {
    (void)start;
    (void)bytes;
    return false;
}

bool segment_populate_huge(void *start) {
    (void)start;
    return false;
}

void segment_release(void *start, size_t bytes) {
    (void)start;
    (void)bytes;
}

/* ---- Channels ---- */

void channel_init(Channel *channel) {
    (void)channel;
}

void channel_call(Channel *channel, HostFunction function, void *argument) {
    (void)channel;
    function(argument);
}

/* ---- The supervisor ---- */

static struct {
    Sim *sim; /* NULL between runs. */
    CeProgram program;
    void *argument;
    jmp_buf ended;
    void *own_stack;
    size_t own_stack_bytes;
} run;

static void run_ce(uint32_t id, void *unused) {
    (void)unused;
    run.program(sim_ce(run.sim, id), run.argument);
}

static void prepare_stacks(void) {
    pthread_attr_t attributes;
    pthread_getattr_np(pthread_self(), &attributes);
    pthread_attr_getstack(&attributes, &run.own_stack, &run.own_stack_bytes);
    pthread_attr_destroy(&attributes);
    for (uint32_t id = 0; id < MAX_FUZZED_CES; id++) {
        require(coroutine_create(id, CE_STACK_BYTES, run_ce, NULL), "there is room for a stack",
                "");
    }
}

/* The CE that ends a run exits. Here it goes back to `supervise` instead. */
void _exit(int status) { /* NOLINT(bugprone-reserved-identifier) */
    if (run.sim == NULL || !atomic_load(&run.sim->stopped)) {
        _Exit(status);
    }
    __sanitizer_start_switch_fiber(NULL, run.own_stack, run.own_stack_bytes);
    _longjmp(run.ended, 1);
}

void supervise(Sim *sim, CeProgram program, void *argument, const BackgroundJob *job,
               SimReport *report) {
    require(sim->engine == ENGINE_SINGLE && sim->ce_count <= MAX_FUZZED_CES && job == NULL,
            "the run needs only one OS process", "");
    if (run.own_stack == NULL) {
        prepare_stacks();
    }
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        coroutine_restart(id);
    }
    run.sim = sim;
    run.program = program;
    run.argument = argument;
    if (_setjmp(run.ended) == 0) {
        coroutine_enter(0);
    }
    __sanitizer_finish_switch_fiber(NULL, NULL, NULL);
    run.sim = NULL;
    report->cycles = sim->stopped_at;
    report->problem = sim->outcome;
}
