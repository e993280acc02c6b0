/* A deferred form is one that is compiled later, after the forms before it have run: a form of a
 * top-level `begin` or of a library's body. Collections may come in between, so it is a heap object
 * that carries its own source positions. */
#pragma once

#include "interp/syntax/expander.h"

Value defer_form(Expander *ex, Form form);

Value deferred_datum(Value deferred);

/* Gives a new expander the form, and the state in which it was deferred. */
Form resume_form(Expander *ex, Value deferred);
