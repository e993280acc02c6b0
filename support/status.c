/* A text that is too long for a Problem is cut short. */
#include "support/status.h"

#include <stdarg.h>
#include <stdio.h>

bool problem_set(Problem *problem, Status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->text, sizeof problem->text, format, arguments);
    va_end(arguments);
    problem->status = status;
    return false;
}
