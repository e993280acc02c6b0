/* The main loop of each CE: find a process, run it on the VM, and handle whatever stopped it. */
#pragma once

#include "interp/runtime/runtime.h"

/* A CeProgram, whose argument is the Runtime. CE 0 starts the main process. */
void worker_main(Ce *ce, void *runtime);
