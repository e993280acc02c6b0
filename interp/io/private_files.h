/* Keeps a run's changes to files from the user. What the program writes goes to a temporary folder,
 * and the program sees the host's files as if it had changed them. Only the supervisor uses this.
 */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

/* All zero at first. */
typedef struct {
    Buffer folder;  /* Made at the first change. */
    json_t *copies; /* From a changed file's real path to its copy's, which is gone if it is. */
} PrivateFiles;

/* The path at which the program's file `name` is to be read. */
const char *private_path(const PrivateFiles *files, const char *name);

/* These fail, and set errno, where `creat` and `unlink` would. */
int private_create(PrivateFiles *files, const char *name);
int private_delete(PrivateFiles *files, const char *name);

/* Removes the copies. */
void private_files_free(PrivateFiles *files);
