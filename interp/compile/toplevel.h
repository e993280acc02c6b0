/* Compiles a program one top-level form at a time, so that each can use the macros and procedures
 * of those before it. Every function here is one ordered operation and costs no simulated time.
 *
 * Compiling a form gives a thunk to call, except that a `begin` gives a list of deferred forms
 * (deferred.h), to be compiled and run in turn. A macro's definition gives the empty list. */
#pragma once

#include "interp/object/context.h"

/* What a primitive does between these two is compiling; see begin_compiling. */
void enter_compiler(Context *cx);
Value leave_compiler(Context *cx, Value result);

/* The value of a primitive or library procedure, compiled if need be. It must exist. */
Value built_in_value(Context *cx, const char *name);

/* The environment of the program's own definitions. */
Value interaction_environment(Context *cx);

/* A text to run. `text` is a bytevector of UTF-8, or #f for the program's own text. */
Value make_source(Context *cx, const char *file, Value text);

/* A piece of a longer text, which begins at `position`. */
Value make_source_at(Context *cx, Position position, bool fold_case, Value text);

/* Reads the whole source, so that a read error comes before any effect, and tells the environment
 * which names it will define and assign. */
void prescan_source(Context *cx, Value source, Value environment);

/* Compiles the source's next form and moves past it. EOF_VALUE when there is none. */
Value compile_next_form(Context *cx, Value source, Value environment);

/* Compiles a deferred form. */
Value compile_part(Context *cx, Value deferred, Value environment);

/* Forces the futures in the datum first. */
Value compile_datum(Context *cx, Value datum, Value environment);
