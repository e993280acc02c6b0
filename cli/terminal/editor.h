/* Reads the REPL's lines from the terminal, with editing and a history that is kept in a file. */
#pragma once

#include "sim/ce.h"
#include "support/buffer.h"

typedef struct Editor Editor;

/* NULL if the terminal cannot be set up. */
Editor *editor_open(void);
void editor_close(Editor *editor);

/* The `read_line` of a ReplOptions. */
bool editor_read_line(void *argument, const char *prompt, const Sim *sim, Buffer *line);
