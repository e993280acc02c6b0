/* The key table as a JSON Schema, for editors and for the manual's table of keys. It describes the
 * plain spelling of a machine file; the loader forgives more. */
#pragma once

#include <jansson.h>

json_t *machine_schema(void);
