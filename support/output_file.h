/* Writes users' output files. A regular file is replaced in one step, so it is never seen
 * half-written and survives a failed write. Symbolic links are followed and kept. Devices, pipes
 * and the standard streams, such as /dev/stdout, are written in place. */
#pragma once

#include <stddef.h>
#include <stdio.h>

#include "support/status.h"

/* Failures have STATUS_HOST. */
bool output_file_write(const char *path, const void *bytes, size_t length, Problem *problem);

/* The same, piece by piece. */
typedef struct OutputStream OutputStream;

/* NULL on failure. `path` must outlive the stream. Takes over SIGHUP, SIGINT and SIGTERM, so that
 * they leave no temporary file behind; open one stream at a time. */
OutputStream *output_stream_open(const char *path, Problem *problem);
FILE *output_stream_file(const OutputStream *stream);

/* Both close and free the stream. Finishing reports any failed write, and abandoning keeps the
 * old file. */
bool output_stream_finish(OutputStream *stream, Problem *problem);
void output_stream_abandon(OutputStream *stream);

/* Finds out before long work whether `path` could be written, and changes nothing. Failures have
 * STATUS_HOST. */
bool output_file_check(const char *path, Problem *problem);

/* Whether writing `output` would destroy the regular file `other`, which need not exist yet. */
bool output_file_overwrites(const char *output, const char *other);

/* Makes a folder and any missing parents. Failures have STATUS_HOST. */
bool output_folder_make(const char *path, Problem *problem);
