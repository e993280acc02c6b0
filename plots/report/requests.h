/* Checks the "charts" and "comparisons" of an experiment file, so that what draws and evaluates
 * them can rely on their form. folder_check_requests describes the arguments. */
#pragma once

#include "support/json_file.h"

bool requests_check(json_t *experiment, json_t *planned, JsonKeyLine *member, Problem *problem);
