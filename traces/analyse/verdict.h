/* Names what limits a run, from the figures of its analysis alone, by the rule that
 * docs/analysis.md gives. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"

/* A speedup of at least this share of the number of CEs needs no explanation. */
#define NEARLY_LINEAR 0.85

/* Adds "limit", a word, and "verdict", a sentence. */
void add_verdict(json_t *analysis);

/* The site of a table's row in words, such as "future at fib.scm:6". */
void append_site(Buffer *text, const json_t *row);

/* The name of a row of "locks" in words. */
const char *lock_in_words(const json_t *row);
