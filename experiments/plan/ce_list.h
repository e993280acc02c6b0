/* The numbers of CEs that an experiment tries. */
#pragma once

#include "sim/config/hardware.h"
#include "support/status.h"

typedef struct {
    bool has[MAX_CES + 1];
} CeList;

/* Reads numbers and ranges in any order, such as "1-8" or "1,2,4-6". Failures have STATUS_USAGE. */
bool ce_list_parse(const char *text, CeList *list, Problem *problem);
