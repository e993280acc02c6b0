/* Events and the state of the model in words, as `paisim replay` prints them. */
#pragma once

#include "support/buffer.h"
#include "traces/model/trace_model.h"

/* Appends whole lines: what each CE runs, the ready processes, and a table of all live ones. */
void describe_model(const TraceModel *model, Buffer *text);

/* Appends an event's members as KEY=VALUE, on one line, with long values cut short. */
void describe_event(json_t *event, Buffer *text);
