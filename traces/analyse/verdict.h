/* Names what limits a run, from the figures of its analysis alone, by the rule that
 * docs/analysis.md gives. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

/* Adds "limit", a word, and "verdict", a sentence. */
void add_verdict(json_t *analysis);

/* The site of a table's row in words, such as "future at fib.scm:6". */
void append_site(Buffer *text, const json_t *row);

/* The name of a row of "locks" in words. */
const char *lock_in_words(const json_t *row);
