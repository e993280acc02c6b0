/* What `paisim races` prints for a person, from what it would print as JSON. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

void races_report(Buffer *out, const json_t *report);
