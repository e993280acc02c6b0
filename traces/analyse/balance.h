/* Why CEs were idle: for want of parallelism, because callers queued at exclusive closures, or
 * because the work was badly packed. It covers the measured part of a run, if there is one.
 *
 * The run is cut into phases wherever one process alone makes, joins or forces others. No schedule
 * finishes a phase in less than its span, or than its work spread over all CEs. The sum of those
 * times is what perfect packing would take. Unlike the span of the whole run, it shows what a
 * serial section between two parallel ones costs. */
#pragma once

#include <stdint.h>

typedef struct {
    int64_t ces;
    double packed;       /* What the phases so far need. */
    int64_t phase_work;  /* The work before this phase, */
    int64_t phase_span;  /* and the span. */
    double closure_idle; /* CE cycles that were idle while a caller queued at a closure. */
    double idle_share;   /* The idle CE cycles so far, for each process that was running. */
} Balance;

/* `cycles` go by with this many processes running, and this many queueing at closures. */
static inline void balance_pass_time(Balance *balance, int64_t cycles, int64_t running,
                                     int64_t queueing) {
    const int64_t idle = balance->ces - running;
    balance->closure_idle += (double)cycles * (double)(queueing < idle ? queueing : idle);
    if (running > 0) {
        balance->idle_share += (double)cycles * (double)idle / (double)running;
    }
}

/* `work` and `span` are the totals so far. */
static inline void balance_end_phase(Balance *balance, int64_t work, int64_t span) {
    const double spread = (double)(work - balance->phase_work) / (double)balance->ces;
    const double chain = (double)(span - balance->phase_span);
    balance->packed += spread > chain ? spread : chain;
    balance->phase_work = work;
    balance->phase_span = span;
}
