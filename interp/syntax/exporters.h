/* Finds the shipped libraries that export a name, to help a user who has not imported one. */
#pragma once

#include "support/buffer.h"

/* Appends "(import (A)) or (import (B))", or nothing if there are none. */
void append_imports_for(Buffer *out, const char *name);
