/* Each kind of process has its own way to end. A new construct adds a case here. */
#include "interp/parallel/completion.h"

#include "interp/parallel/futures.h"
#include "interp/parallel/joins.h"
#include "interp/parallel/monitors.h"
#include "interp/process/lifecycle.h"

bool must_force_result(const Process *process) {
    return process->kind == PROCESS_FUTURE ||
           (process->kind == PROCESS_CHILD &&
            join_tests_result(process->result_to, process->index));
}

void complete_process(Worker *worker, Value result) {
    switch (worker->process->kind) {
    case PROCESS_FUTURE:
        determine_future(worker, result);
        break;
    case PROCESS_CHILD:
        finish_child(worker, result);
        break;
    case PROCESS_BODY:
        finish_body(worker, result);
        break;
    default:
        end_process(worker, "returned");
    }
}
