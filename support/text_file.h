/* The one place where users' text files are read, however they were saved. */
#pragma once

#include "support/buffer.h"
#include "support/status.h"

/* Replaces `text` by the file as UTF-8 with LF line ends and no byte-order mark. UTF-16 and UTF-32
 * are converted. Bytes that are not UTF-8 are kept, for the parser to skip in a comment or to
 * refuse with a position. Failures have STATUS_USAGE. */
bool text_file_read(const char *path, Buffer *text, Problem *problem);

/* The same for a descriptor that is already open, and stays open. `name` is for messages. */
bool text_file_read_fd(int fd, const char *name, Buffer *text, Problem *problem);

/* The same for a file whose bytes are already in `text`, which must not be an unused Buffer. */
bool text_file_decode(const char *name, Buffer *text, Problem *problem);

/* Appends the raw bytes up to the end of the file. Returns 0 or an errno, which is EFBIG once
 * `bytes` is longer than `max_length`. */
int read_to_end(int fd, Buffer *bytes, size_t max_length);
