/* The next thing that a process will do, as far as the order of processes can matter to it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef enum {
    STEP_READ,
    STEP_WRITE,
    STEP_ORDERED,  /* Any ordered operation that is none of the others. */
    STEP_CREATION, /* One that only makes a process. */
    STEP_YIELD,    /* Nothing: it has merely computed for a long time. */
} StepKind;

typedef struct {
    StepKind kind;
    uint64_t address; /* For a read or a write. */
    size_t words;
} Step;
