/* The text that `paisim profile` prints: the source with each line's cycles, and the procedures. */
#pragma once

#include "experiments/diagnose/subject.h"

void profile_report(Buffer *text, const json_t *profile, const Subject *subject);
