#include "experiments/workers.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    size_t job;
    pid_t pid;
    FILE *answer; /* A file in memory: unlike a pipe, it needs no reader while it is written. */
} Worker;

size_t workers_available(void) {
    cpu_set_t cores;
    const long count = sched_getaffinity(0, sizeof cores, &cores) == 0
                           ? CPU_COUNT(&cores)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (size_t)count : 1;
}

static _Noreturn void work(const Jobs *jobs, const Worker *worker, pid_t parent) {
    /* The parent may have died before the request took effect. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
        _exit(STATUS_HOST);
    }
    const json_t *answer = jobs->work(jobs->context, worker->job);
    const bool sent =
        json_dumpf(answer, worker->answer, JSON_COMPACT) == 0 && fflush(worker->answer) == 0;
    _exit(sent ? STATUS_OK : STATUS_HOST);
}

static bool start(const Jobs *jobs, size_t job, Worker *worker, Problem *problem) {
    const pid_t parent = getpid();
    const int fd = memfd_create("paisim-answer", MFD_CLOEXEC);
    *worker = (Worker){.job = job, .pid = -1, .answer = fd >= 0 ? fdopen(fd, "w+") : NULL};
    if (worker->answer != NULL) {
        fflush(stdout);
        worker->pid = fork();
    }
    if (worker->pid == 0) {
        work(jobs, worker, parent);
    }
    if (worker->pid > 0) {
        return true;
    }
    problem_set(problem, STATUS_HOST, "cannot start an OS process: %s", strerror(errno));
    if (worker->answer != NULL) {
        fclose(worker->answer);
    } else if (fd >= 0) {
        close(fd);
    }
    return false;
}

static bool finish(const Jobs *jobs, const Worker *worker, int wait_status) {
    json_t *answer = NULL;
    if (wait_status == 0 && fseek(worker->answer, 0, SEEK_SET) == 0) {
        answer = json_loadf(worker->answer, 0, NULL);
    }
    fclose(worker->answer);
    Problem loss;
    if (WIFSIGNALED(wait_status)) {
        problem_set(&loss, STATUS_HOST, "the run's OS process was ended by signal %d (%s)",
                    WTERMSIG(wait_status), strsignal(WTERMSIG(wait_status)));
    } else {
        problem_set(&loss, STATUS_HOST, "the run's OS process gave no result (exit %d)",
                    WEXITSTATUS(wait_status));
    }
    return jobs->finish(jobs->context, worker->job, answer, &loss);
}

void workers_run(const Jobs *jobs, size_t limit) {
    /* An inherited SIG_IGN would discard the exit statuses. */
    signal(SIGCHLD, SIG_DFL);
    Worker workers[MAX_WORKERS];
    size_t running = 0;
    size_t next = 0;
    while (next < jobs->count || running > 0) {
        if (next < jobs->count && running < MAX_WORKERS && (running < limit || running == 0)) {
            Problem problem;
            if (start(jobs, next, &workers[running], &problem)) {
                running++;
                next++;
                continue;
            }
            /* If the host is merely full, there will be room when a worker has ended. */
            if (running == 0) {
                next = jobs->finish(jobs->context, next, NULL, &problem) ? next + 1 : jobs->count;
                continue;
            }
        }
        int wait_status = 0;
        const pid_t pid = wait(&wait_status);
        for (size_t i = 0; i < running; i++) {
            if (workers[i].pid == pid) {
                next = finish(jobs, &workers[i], wait_status) ? next : jobs->count;
                workers[i] = workers[--running];
                break;
            }
        }
    }
}
