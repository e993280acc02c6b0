/* Writes an event as a line of JSON, without jansson because a trace has millions. The line is
 * valid whatever bytes the event holds: a text that is not UTF-8, or has a NUL, is written as "hex"
 * instead of "text", and a stray byte in a label or file name becomes U+FFFD. */
#pragma once

#include "support/buffer.h"
#include "traces/format/event.h"

void event_line_append(Buffer *line, const Event *event);
