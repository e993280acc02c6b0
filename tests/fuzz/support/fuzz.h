/* What all fuzz targets share. A target takes any bytes and must return: without a sanitizer's
 * report, a leak or a failed check. It keeps no state from one input to the next. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "support/status.h"

/* libFuzzer calls the first two, and provides the third. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned int seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

/* Aborts, so that libFuzzer saves the input, unless the property holds. */
void require(bool holds, const char *property, const char *detail);

/* A reader refuses a bad file with STATUS_USAGE and a message. */
void require_refusal(const Problem *problem);

/* Writes the input to a file in the working directory, and returns its path. */
const char *save_input(const uint8_t *data, size_t size);

/* Whether a string of this JSON text, taken as a path, could lead out of the working directory.
 * Such an input is passed over, so that a target opens only what run.sh has put there. */
bool may_leave_folder(const uint8_t *data, size_t size);
