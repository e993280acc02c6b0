/* How well each machine predicts: its predicted comparisons, summed up in one row of a table. */
#pragma once

#include "plots/report/comparisons.h"

/* Whether any verdict is of a prediction. Otherwise there is no table. */
bool accuracy_is_known(Verdicts verdicts);

void accuracy_append_table(Buffer *out, Verdicts verdicts, GridFormat format);
