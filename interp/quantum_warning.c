/* Two kinds of run are chaotic, in that one event that comes a little late changes all that follow.
 * Errors of over 5% were found only above the shares below; tests/e2e/test_quantum.py holds that.
 */
#include "interp/quantum_warning.h"

/* A thief may find its victim up to a quantum ahead. This much doubt, as a share of a CE's time. */
#define MAX_STEAL_DOUBT 0.003

/* CEs that fight over a line fall into one of several rhythms. This much fighting, likewise. */
#define MAX_CONTENDED_SHARE 0.1

static const char *sensitivity(const Hardware *hardware, bool lazy, const RunResult *result) {
    const double cycles = (double)result->measured_cycles;
    const double steals_each = (double)result->counters.steals / (double)hardware->processors;
    if (lazy && steals_each * (double)hardware->quantum > MAX_STEAL_DOUBT * cycles) {
        return "so short a run under lazy";
    }
    if ((double)result->sim.memory.contended_cycles > MAX_CONTENDED_SHARE * cycles) {
        return "CEs that fight over a cache line";
    }
    return NULL;
}

void warn_of_coarse_quantum(const RunRequest *request, bool lazy, RunResult *result) {
    const Hardware *hardware = &request->machine->hardware;
    const char *kind = sensitivity(hardware, lazy, result);
    if (kind != NULL && hardware->quantum > 0 && request->engine != ENGINE_NATIVE &&
        request->repl == NULL && result->sim.problem.status == STATUS_OK) {
        buffer_format(&result->warnings,
                      "warning: the quantum is too coarse for %s, so the time may be off by more "
                      "than 5%%; --set simulation.quantum_cycles=0 is exact\n",
                      kind);
    }
}
