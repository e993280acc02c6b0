#include "experiments/sweep/workers.h"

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

/* A worker is sent a job's number over its socket, and answers with a line of JSON. */
typedef struct {
    size_t job;
    pid_t pid;
    FILE *socket;
} Worker;

typedef struct {
    const Jobs *jobs;
    size_t next;                 /* The first job that has not been given out. */
    Worker workers[MAX_WORKERS]; /* Each has a job. */
    size_t count;
} Pool;

size_t workers_available(void) {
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

static bool start(const Jobs *jobs, Worker *worker, Problem *problem) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return cannot_start(problem);
    }
    const pid_t parent = getpid();
    fflush(stdout);
    worker->socket = fdopen(ends[0], "r");
    worker->pid = worker->socket != NULL ? fork() : -1;
    if (worker->pid == 0) {
        serve(jobs, ends[1], parent);
    }
    const bool started = worker->pid > 0 || cannot_start(problem);
    close(ends[1]);
    if (worker->socket == NULL) {
        close(ends[0]);
    } else if (!started) {
        fclose(worker->socket);
    }
    return started;
}

/* If the worker has died, that shows when its answer is read. */
static void give_job(Pool *pool, Worker *worker) {
    worker->job = pool->next++;
    send(fileno(worker->socket), &worker->job, sizeof worker->job, MSG_NOSIGNAL);
}

static void finish(Pool *pool, size_t job, json_t *answer, const Problem *loss) {
    if (!pool->jobs->finish(pool->jobs->context, job, answer, loss)) {
        pool->next = pool->jobs->count;
    }
}

/* If the host is full, the workers that there are carry on alone. */
static void fill(Pool *pool, size_t limit) {
    while (pool->next < pool->jobs->count && pool->count < MAX_WORKERS &&
           (pool->count < limit || pool->count == 0)) {
        Problem problem;
        if (start(pool->jobs, &pool->workers[pool->count], &problem)) {
            give_job(pool, &pool->workers[pool->count++]);
        } else if (pool->count == 0) {
            finish(pool, pool->next++, NULL, &problem);
        } else {
            return;
        }
    }
}

/* Returns the wait status. Closing would not end the worker, as others have copies of the socket.
 */
static int dismiss(Pool *pool, Worker *worker) {
    shutdown(fileno(worker->socket), SHUT_RDWR);
    fclose(worker->socket);
    int wait_status = 0;
    waitpid(worker->pid, &wait_status, 0);
    *worker = pool->workers[--pool->count];
    return wait_status;
}

static json_t *read_answer(const Worker *worker) {
    char *line = NULL;
    size_t capacity = 0;
    json_t *answer =
        getline(&line, &capacity, worker->socket) > 0 ? json_loads(line, 0, NULL) : NULL;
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

static void collect(Pool *pool, Worker *worker) {
    const size_t job = worker->job;
    json_t *answer = read_answer(worker);
    if (answer == NULL) {
        Problem loss;
        describe_loss(dismiss(pool, worker), &loss);
        finish(pool, job, NULL, &loss);
        return;
    }
    finish(pool, job, answer, NULL);
    if (pool->next < pool->jobs->count) {
        give_job(pool, worker);
    } else {
        dismiss(pool, worker);
    }
}

static void collect_answers(Pool *pool) {
    struct pollfd sockets[MAX_WORKERS];
    for (size_t i = 0; i < pool->count; i++) {
        sockets[i] = (struct pollfd){.fd = fileno(pool->workers[i].socket), .events = POLLIN};
    }
    poll(sockets, pool->count, -1);
    /* Backwards, since the last worker takes the place of one that is dismissed. */
    for (size_t i = pool->count; i > 0; i--) {
        if (sockets[i - 1].revents != 0) {
            collect(pool, &pool->workers[i - 1]);
        }
    }
}

void workers_run(const Jobs *jobs, size_t limit) {
    /* An inherited SIG_IGN would discard the exit statuses. */
    signal(SIGCHLD, SIG_DFL);
    Pool pool = {.jobs = jobs};
    fill(&pool, limit);
    while (pool.count > 0) {
        collect_answers(&pool);
        fill(&pool, limit);
    }
}
