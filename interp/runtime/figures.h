/* The numbers that a program has put in its statistics with `report`. They hold no pointers, so
 * they can be copied out of the run's memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_FIGURES = 64,
    LONGEST_FIGURE_NAME = 63,
};

typedef struct {
    char name[LONGEST_FIGURE_NAME + 1];
    bool whole; /* Which of the two below it is. */
    int64_t integer;
    double real;
} Figure;

typedef struct {
    Figure items[MAX_FIGURES]; /* In the order of their first report. */
    size_t count;
} Figures;
