/* The parent sends a job's number over a child's socket, and the child answers with a line of
 * JSON. The parent polls all the sockets, and gives the next job to whichever child answers. */
#include "support/jobs.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    size_t job;
    pid_t pid;
    FILE *socket;
} Child;

typedef struct {
    const Jobs *jobs;
    size_t next;                       /* The first job that has not been given out. */
    Child children[MAX_PARALLEL_JOBS]; /* Each has a job. */
    size_t count;
} Runner;

size_t jobs_host_cores(void) {
    cpu_set_t cores;
    const long count = sched_getaffinity(0, sizeof cores, &cores) == 0
                           ? CPU_COUNT(&cores)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (size_t)count : 1;
}

static _Noreturn void serve(const Jobs *jobs, int fd, pid_t parent) {
    FILE *answers = fdopen(fd, "w");
    /* The parent may have died before the request took effect. */
    bool healthy = answers != NULL && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent;
    size_t job = 0;
    while (healthy && recv(fd, &job, sizeof job, MSG_WAITALL) == (ssize_t)sizeof job) {
        json_t *answer = jobs->work(jobs->context, job);
        healthy = json_dumpf(answer, answers, JSON_COMPACT) == 0 && putc('\n', answers) != EOF &&
                  fflush(answers) == 0;
        json_decref(answer);
    }
    _exit(healthy ? STATUS_OK : STATUS_HOST);
}

static bool cannot_start(Problem *problem) {
    return problem_set(problem, STATUS_HOST, "cannot start an OS process: %s", strerror(errno));
}

static bool start(const Jobs *jobs, Child *child, Problem *problem) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return cannot_start(problem);
    }
    const pid_t parent = getpid();
    fflush(stdout);
    child->socket = fdopen(ends[0], "r");
    child->pid = child->socket != NULL ? fork() : -1;
    if (child->pid == 0) {
        serve(jobs, ends[1], parent);
    }
    const bool started = child->pid > 0 || cannot_start(problem);
    close(ends[1]);
    if (child->socket == NULL) {
        close(ends[0]);
    } else if (!started) {
        fclose(child->socket);
    }
    return started;
}

/* If the child has died, that shows when its answer is read. */
static void give_job(Runner *runner, Child *child) {
    child->job = runner->next++;
    send(fileno(child->socket), &child->job, sizeof child->job, MSG_NOSIGNAL);
}

static void finish(Runner *runner, size_t job, json_t *answer, const Problem *loss) {
    if (!runner->jobs->finish(runner->jobs->context, job, answer, loss)) {
        runner->next = runner->jobs->count;
    }
}

/* Starts children up to the limit. If the host refuses one, those already running do the rest. */
static void fill(Runner *runner, size_t limit) {
    while (runner->next < runner->jobs->count && runner->count < MAX_PARALLEL_JOBS &&
           (runner->count < limit || runner->count == 0)) {
        Problem problem;
        if (start(runner->jobs, &runner->children[runner->count], &problem)) {
            give_job(runner, &runner->children[runner->count++]);
        } else if (runner->count == 0) {
            finish(runner, runner->next++, NULL, &problem);
        } else {
            return;
        }
    }
}

/* Ends a child, and returns its wait status. Closing the socket would not be enough, because
 * children that were forked later hold copies of it. */
static int dismiss(Runner *runner, Child *child) {
    shutdown(fileno(child->socket), SHUT_RDWR);
    fclose(child->socket);
    int wait_status = 0;
    waitpid(child->pid, &wait_status, 0);
    *child = runner->children[--runner->count];
    return wait_status;
}

static json_t *read_answer(const Child *child) {
    char *line = NULL;
    size_t capacity = 0;
    json_t *answer =
        getline(&line, &capacity, child->socket) > 0 ? json_loads(line, 0, NULL) : NULL;
    free(line);
    return answer;
}

static void describe_loss(int wait_status, Problem *loss) {
    if (WIFSIGNALED(wait_status)) {
        problem_set(loss, STATUS_HOST, "the run's OS process was ended by signal %d (%s)",
                    WTERMSIG(wait_status), strsignal(WTERMSIG(wait_status)));
    } else {
        problem_set(loss, STATUS_HOST, "the run's OS process gave no result (exit %d)",
                    WEXITSTATUS(wait_status));
    }
}

static void collect(Runner *runner, Child *child) {
    const size_t job = child->job;
    json_t *answer = read_answer(child);
    if (answer == NULL) {
        Problem loss;
        describe_loss(dismiss(runner, child), &loss);
        finish(runner, job, NULL, &loss);
        return;
    }
    finish(runner, job, answer, NULL);
    if (runner->next < runner->jobs->count) {
        give_job(runner, child);
    } else {
        dismiss(runner, child);
    }
}

static void collect_answers(Runner *runner) {
    struct pollfd sockets[MAX_PARALLEL_JOBS];
    for (size_t i = 0; i < runner->count; i++) {
        sockets[i] = (struct pollfd){.fd = fileno(runner->children[i].socket), .events = POLLIN};
    }
    poll(sockets, runner->count, -1);
    /* Backwards, since the last child takes the place of one that is dismissed. */
    for (size_t i = runner->count; i > 0; i--) {
        if (sockets[i - 1].revents != 0) {
            collect(runner, &runner->children[i - 1]);
        }
    }
}

void jobs_run(const Jobs *jobs, size_t limit) {
    /* An inherited SIG_IGN would discard the exit statuses. */
    signal(SIGCHLD, SIG_DFL);
    Runner runner = {.jobs = jobs};
    fill(&runner, limit);
    while (runner.count > 0) {
        collect_answers(&runner);
        fill(&runner, limit);
    }
}
