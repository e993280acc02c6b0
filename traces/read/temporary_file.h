/* Files with no name, in $TMPDIR or /tmp, which vanish however the OS process ends. */
#pragma once

#include "support/status.h"

/* A descriptor to read and write, or -1 with the cause in errno. */
int temporary_file_open(void);

/* Words the failure of any work on such a file, with STATUS_HOST. Returns false. */
bool temporary_file_fail(int error, Problem *problem);
