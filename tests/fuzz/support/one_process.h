/* Lets a run take place inside the fuzzer's own OS process, where its coverage is seen and it
 * starts in microseconds. one_process.c stands in for three files of sim/, which the linker then
 * leaves out: host/segment.c, host/channel.c and supervisor/supervisor.c. */
#pragma once

enum {
    MAX_FUZZED_CES = 3 /* The engine must be `single`. */
};
