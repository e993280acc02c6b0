/* The viewer's one HTML file: its markup, style and script, and a scene. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

void viewer_page(Buffer *out, const json_t *scene);
