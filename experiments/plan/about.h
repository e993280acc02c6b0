/* What results.json says of an experiment as a whole. */
#pragma once

#include "experiments/plan/experiment.h"
#include "interp/config/machine.h"

/* A new object. `loaded` has a machine for each of the experiment's. */
json_t *experiment_about(const Experiment *experiment, const Machine *loaded);
