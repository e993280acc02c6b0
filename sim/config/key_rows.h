/* How a machine key is declared. A table of keys is a .def file with one row for each:
 *
 *   INTEGER(field, key, default, minimum, maximum, meaning)
 *   POWER_OF_TWO(the same), which hardware_check enforces where the key has an effect
 *   REAL(field, key, default, minimum, maximum, meaning)
 *   BOOLEAN(field, key, default, meaning)
 *   CHOICE(field, key, enum type, default, names in enum order separated by '|', meaning)
 *   TEXT(field, key, default, meaning)
 *
 * Every row expands to KEY(declaration, field, default, members of a MachineKey). A file defines
 * KEY and then includes a table, so the struct, its defaults, the checks on a machine file, the
 * schema and the manual all come from the same rows. */
#pragma once

enum {
    MAX_PRICE = 1000000,
    /* A JSON schema can limit characters, but not bytes. */
    MACHINE_TEXT_CHARACTERS = 255,
    MACHINE_TEXT_BYTES = 4 * MACHINE_TEXT_CHARACTERS + 1,
};

#define INTEGER(field, key, initial, low, high, text)                                              \
    KEY(int64_t field, field, initial, .name = (key), .meaning = (text), .type = KEY_INTEGER,      \
        .minimum = (double)(low), .maximum = (double)(high))
#define POWER_OF_TWO(field, key, initial, low, high, text)                                         \
    KEY(int64_t field, field, initial, .name = (key), .meaning = (text), .type = KEY_INTEGER,      \
        .minimum = (double)(low), .maximum = (double)(high), .power_of_two = true)
#define REAL(field, key, initial, low, high, text)                                                 \
    KEY(double field, field, initial, .name = (key), .meaning = (text), .type = KEY_REAL,          \
        .minimum = (low), .maximum = (high))
#define BOOLEAN(field, key, initial, text)                                                         \
    KEY(bool field, field, initial, .name = (key), .meaning = (text), .type = KEY_BOOLEAN)
#define CHOICE(field, key, enum_type, initial, names, text)                                        \
    KEY(enum_type field, field, initial, .name = (key), .meaning = (text), .type = KEY_CHOICE,     \
        .choices = (names))
#define TEXT(field, key, initial, text)                                                            \
    KEY(char field[MACHINE_TEXT_BYTES], field, initial, .name = (key), .meaning = (text),          \
        .type = KEY_TEXT)
