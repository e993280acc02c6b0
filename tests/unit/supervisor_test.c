/* How runs end, and what they leave behind, on every engine. */
#include <dirent.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/host/address_space.h"
#include "tests/unit/support/sim_rig.h"

enum {
    CES = 3
};

typedef struct {
    uint32_t finished;
    _Atomic pid_t pid;
    atomic_bool call_began;
    bool call_ended;
} Notes;

static int pipe_ends[2];
static int signal_to_send;

static void expect_everywhere(CeProgram program, Status status, const char *message,
                              void (*check)(const Rig *)) {
    for (Engine engine = 0; engine < ENGINE_COUNT; engine++) {
        Rig rig = {.hardware = rig_hardware(CES), .engine = engine};
        rig_run(&rig, program);
        assert_int_equal(rig.report.problem.status, status);
        assert_non_null(strstr(rig.report.problem.text, message));
        if (check != NULL) {
            check(&rig);
        }
        rig_free(&rig);
    }
}

static _Noreturn void work_for_ever(Ce *ce) {
    for (;;) {
        ce_compute(ce, 1000);
    }
}

static void kill_ce_2(Ce *ce, void *argument) {
    (void)argument;
    ce_compute(ce, 5000);
    if (ce->id == 2) {
        raise(signal_to_send);
    }
    work_for_ever(ce);
}

static void a_dead_ce_is_named(void **state) {
    (void)state;
    signal_to_send = SIGKILL;
    expect_everywhere(kill_ce_2, STATUS_HOST, "CE 2 was killed by signal 9", NULL);
    signal_to_send = SIGTERM;
    expect_everywhere(kill_ce_2, STATUS_HOST, "CE 2 was killed by signal 15", NULL);
}

static void only_park(Ce *ce, void *argument) {
    (void)argument;
    park_for_good(ce);
}

static void parking_every_ce_is_an_error(void **state) {
    (void)state;
    expect_everywhere(only_park, STATUS_HOST, "every CE is parked", NULL);
}

static void block_in_read(void *argument) {
    kill(getpid(), signal_to_send);
    Notes *notes = argument;
    notes->call_ended = read(pipe_ends[0], &notes->finished, 1) > 0;
}

static void wait_for_input(Ce *ce, void *argument) {
    if (ce->id == 1) {
        ce_call_host(ce, HOST_INPUT, block_in_read, argument);
    }
    work_for_ever(ce);
}

static void check_signal(const Rig *rig) {
    assert_int_equal(rig->report.signal, signal_to_send);
    struct sigaction action;
    sigaction(signal_to_send, NULL, &action);
    assert_true(action.sa_handler == SIG_DFL);
}

static void a_signal_ends_a_run_that_waits_for_input(void **state) {
    (void)state;
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < 3; i++) {
        signal_to_send = numbers[i];
        signal(signal_to_send, SIG_DFL);
        expect_everywhere(wait_for_input, STATUS_HOST, "ended by signal", check_signal);
    }
}

static void slow_call(void *argument) {
    Notes *notes = argument;
    notes->pid = getpid();
    notes->call_began = true;
    usleep(20000);
    notes->call_ended = true;
}

static void stop_during_a_call(Ce *ce, void *argument) {
    Notes *notes = argument;
    if (ce->id == 0) {
        ce_call_host(ce, HOST_FILES, slow_call, notes);
    }
    while (!notes->call_began) {
        ce_compute(ce, 1000);
    }
    ce_stop(ce, NULL);
}

static void check_call(const Rig *rig) {
    const Notes *notes = rig->notes;
    assert_int_equal(notes->pid, getpid());
    assert_true(notes->call_ended);
}

static void a_file_call_runs_in_the_supervisor_to_its_end(void **state) {
    (void)state;
    expect_everywhere(stop_during_a_call, STATUS_OK, "", check_call);
}

static void freeze_caller(void *argument) {
    const Notes *notes = argument;
    kill(notes->pid, SIGSTOP);
    usleep(120000);
    kill(notes->pid, SIGCONT);
}

static void get_frozen(Ce *ce, void *argument) {
    Notes *notes = argument;
    if (ce->id == 1) {
        notes->pid = getpid();
        ce_call_host(ce, HOST_FILES, freeze_caller, notes);
    }
    finish_together(ce, &notes->finished, CES);
}

static void a_stopped_ce_is_waited_for(void **state) {
    (void)state;
    expect_everywhere(get_frozen, STATUS_OK, "", NULL);
}

static void kill_supervisor(Ce *ce, void *argument) {
    (void)argument;
    if (ce->id == CES - 1) {
        kill(getppid(), SIGKILL);
    }
    work_for_ever(ce);
}

static void ces_die_with_the_supervisor(void **state) {
    (void)state;
    /* The orphans become this process's children. */
    assert_int_equal(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    for (Engine engine = 0; engine < ENGINE_COUNT; engine++) {
        if (fork() == 0) {
            Rig rig = {.hardware = rig_hardware(CES), .engine = engine};
            rig_run(&rig, kill_supervisor);
            _exit(1);
        }
        int killed = 0;
        for (int status = 0; wait(&status) > 0;) {
            killed += WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
        }
        assert_int_equal(killed, 1 + (engine == ENGINE_SINGLE ? 1 : CES));
    }
}

static int count_open_files(void) {
    DIR *folder = opendir("/proc/self/fd");
    int count = 0;
    while (folder != NULL && readdir(folder) != NULL) {
        count++;
    }
    assert_true(folder != NULL && closedir(folder) == 0);
    return count;
}

static void use_a_deep_stack(Ce *ce, void *argument) {
    volatile char frame[CE_STACK_BYTES / 4];
    frame[0] = (char)ce->id;
    jmp_buf escape;
    if (_setjmp(escape) == 0) {
        ce_compute(ce, 1000);
        _longjmp(escape, 1);
    }
    if (frame[0] != (char)ce->id) {
        abort();
    }
    finish_together(ce, &((Notes *)argument)->finished, CES);
}

static void runs_have_their_own_stacks_and_leave_no_files(void **state) {
    (void)state;
    const int before = count_open_files();
    expect_everywhere(use_a_deep_stack, STATUS_OK, "", NULL);
    assert_int_equal(count_open_files(), before);
}

int main(void) {
    if (pipe(pipe_ends) != 0) {
        return 1;
    }
    signal(SIGTERM, SIG_DFL);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dead_ce_is_named),
        cmocka_unit_test(parking_every_ce_is_an_error),
        cmocka_unit_test(a_signal_ends_a_run_that_waits_for_input),
        cmocka_unit_test(a_file_call_runs_in_the_supervisor_to_its_end),
        cmocka_unit_test(a_stopped_ce_is_waited_for),
        cmocka_unit_test(ces_die_with_the_supervisor),
        cmocka_unit_test(runs_have_their_own_stacks_and_leave_no_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
