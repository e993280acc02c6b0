/* Every machine key as a row of data, for the code that reads, writes and describes keys.
 * all_keys.def joins the tables that declare them. */
#pragma once

#include <jansson.h>
#include <stddef.h>

#include "interp/config/machine.h"
#include "support/buffer.h"

typedef enum {
    KEY_INTEGER,
    KEY_REAL,
    KEY_BOOLEAN,
    KEY_CHOICE,
    KEY_TEXT,
} MachineKeyType;

typedef struct {
    const char *name; /* Dotted, such as "memory.model". */
    const char *meaning;
    MachineKeyType type;
    size_t offset;  /* Of its field in a Machine. */
    double minimum; /* For integers and reals. */
    double maximum;
    bool power_of_two;
    const char *choices; /* Separated by '|'. */
} MachineKey;

extern const MachineKey machine_keys[];
extern const size_t machine_key_count;
extern const Machine machine_defaults;

/* Ignores case, '-' and '_', as words_match does. NULL when there is no such key. */
const MachineKey *machine_key_find(const char *name);

/* The key that was probably meant, or NULL. */
const MachineKey *machine_key_nearest(const char *name);

/* Appends the allowed values, such as "a whole number from 1 to 256". */
void machine_key_describe(const MachineKey *key, Buffer *text);

json_t *machine_key_get(const MachineKey *key, const Machine *machine);

/* Returns false, and changes nothing, unless `text` spells an allowed value. */
bool machine_key_put(const MachineKey *key, const char *text, Machine *machine);
