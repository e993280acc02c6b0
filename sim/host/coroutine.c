/* A coroutine is started with setcontext. Later switches are long jumps, which unlike swapcontext
 * do not save the signal mask with a system call. */

/* A fortified _longjmp refuses to go to another stack. */
#undef _FORTIFY_SOURCE

#include "sim/host/coroutine.h"

#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "sim/config/hardware.h"

/* AddressSanitizer must be told of every change of stack. */
#if defined(__SANITIZE_ADDRESS__)
#define HAS_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_ADDRESS_SANITIZER
#endif
#endif

#ifdef HAS_ADDRESS_SANITIZER
#include <sanitizer/common_interface_defs.h>
#define ANNOUNCE_DEPARTURE(frames, target)                                                         \
    __sanitizer_start_switch_fiber(frames, (target)->stack, (target)->stack_bytes)
#define ANNOUNCE_ARRIVAL(frames) __sanitizer_finish_switch_fiber(frames, NULL, NULL)
#else
#define ANNOUNCE_DEPARTURE(frames, target) ((void)(frames))
#define ANNOUNCE_ARRIVAL(frames) ((void)(frames))
#endif

/* The compiler's own jumps are inlined. The C library's are calls that never return, after which
 * the host mispredicts every return of the coroutine that goes on. */
#if defined(__x86_64__) && !defined(HAS_ADDRESS_SANITIZER)
typedef void *Place[5];
#define MARK(place) __builtin_setjmp(place)
#define JUMP_BACK(place) __builtin_longjmp(place, 1)
#else
typedef jmp_buf Place;
#define MARK(place) _setjmp(place)
#define JUMP_BACK(place) _longjmp(place, 1)
#endif

enum {
    GUARD_BYTES = 64 << 10
};

typedef struct {
    uint32_t id;
    CoroutineBody *body;
    void *argument;
    char *stack;
    size_t stack_bytes;
    void *sanitizer_frames;
    bool started;
    Place resume;
} Coroutine;

static Coroutine coroutines[MAX_CES];

/* makecontext cannot pass a pointer. */
static Coroutine *starting;

bool coroutine_create(uint32_t id, size_t stack_bytes, CoroutineBody *body, void *argument) {
    char *mapping = mmap(NULL, GUARD_BYTES + stack_bytes, PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED) {
        return false;
    }
    char *stack = mapping + GUARD_BYTES;
    /* Most CEs use a few pages. */
    madvise(stack, stack_bytes, MADV_NOHUGEPAGE);
    coroutines[id] = (Coroutine){
        .id = id, .body = body, .argument = argument, .stack = stack, .stack_bytes = stack_bytes};
    return mprotect(stack, stack_bytes, PROT_READ | PROT_WRITE) == 0;
}

static void run_body(void) {
    const Coroutine *coroutine = starting;
    ANNOUNCE_ARRIVAL(coroutine->sanitizer_frames);
    coroutine->body(coroutine->id, coroutine->argument);
    abort();
}

static _Noreturn void jump_to(Coroutine *target, void **sanitizer_frames) {
    ANNOUNCE_DEPARTURE(sanitizer_frames, target);
    if (target->started) {
        JUMP_BACK(target->resume);
    }
    target->started = true;
    starting = target;
    static ucontext_t context;
    getcontext(&context);
    context.uc_stack = (stack_t){.ss_sp = starting->stack, .ss_size = starting->stack_bytes};
    makecontext(&context, run_body, 0);
    setcontext(&context);
    abort();
}

void coroutine_enter(uint32_t id) {
    /* The frames left behind stay alive, since the body's argument may point into them. */
    static void *abandoned_frames;
    jump_to(&coroutines[id], &abandoned_frames);
}

void coroutine_switch(uint32_t from, uint32_t to) {
    if (MARK(coroutines[from].resume) == 0) {
        jump_to(&coroutines[to], &coroutines[from].sanitizer_frames);
    }
    ANNOUNCE_ARRIVAL(coroutines[from].sanitizer_frames);
}

void coroutine_restart(uint32_t id) {
    coroutines[id].started = false;
}
