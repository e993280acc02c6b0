/* Feeds speedup.gp. Points that have no speedup are left off, as are curves that have no points. */
#pragma once

#include "plots/results.h"

bool speedup_feed(Buffer *script, const Results *results, Problem *problem);
