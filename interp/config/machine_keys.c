/* A key's value is reached through the offset of its field in a Machine. */
#include "interp/config/machine_keys.h"

#include <string.h>
#include <unistr.h>

#include "support/memory.h"
#include "support/nearest.h"
#include "support/words.h"

/* Each list of choices is "|a|b|c", and is used from its second byte. */
static const char lock_algorithm_list[] =
#define LOCK_ALGORITHM(enumerator, name) "|" #name
#include "sim/config/lock_algorithms.def"
    ;
static const char policy_list[] =
#define POLICY(enumerator, name) "|" #name
#include "interp/config/policies.def"
    ;
#define LOCK_ALGORITHM_NAMES (&lock_algorithm_list[1])
#define POLICY_NAMES (&policy_list[1])

const MachineKey machine_keys[] = {
#define KEY(declaration, field, initial, ...)                                                      \
    {.offset = offsetof(Machine, FIELD(field)), __VA_ARGS__},
#include "interp/config/all_keys.def"
#undef KEY
};

const size_t machine_key_count = COUNT_OF(machine_keys);

const Machine machine_defaults = {
#define KEY(declaration, field, initial, ...) .FIELD(field) = initial,
#include "interp/config/all_keys.def" // NOLINT(readability-duplicate-include)
#undef KEY
};

_Static_assert(sizeof(PolicyId) == sizeof(int), "choices are read and written as int");

const MachineKey *machine_key_find(const char *name) {
    for (size_t i = 0; i < machine_key_count; i++) {
        if (words_match(machine_keys[i].name, name)) {
            return &machine_keys[i];
        }
    }
    return NULL;
}

static const char *last_part(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot == NULL ? name : dot + 1;
}

const MachineKey *machine_key_nearest(const char *name) {
    if (choices_find("ces|cpus|cores", name) >= 0) {
        return machine_key_find("processors");
    }
    /* The last parts alone find a key that was put in the wrong section. */
    Nearest whole = {.wanted = name};
    Nearest part = {.wanted = last_part(name)};
    for (size_t i = 0; i < machine_key_count; i++) {
        nearest_consider(&whole, machine_keys[i].name);
        nearest_consider(&part, last_part(machine_keys[i].name));
    }
    bool prefer_part = whole.name == NULL || (part.name != NULL && part.distance < whole.distance);
    for (size_t i = 0; i < machine_key_count; i++) {
        const char *candidate = machine_keys[i].name;
        if (prefer_part ? last_part(candidate) == part.name : candidate == whole.name) {
            return &machine_keys[i];
        }
    }
    return NULL;
}

void machine_key_describe(const MachineKey *key, Buffer *text) {
    switch (key->type) {
    case KEY_INTEGER:
        buffer_format(text, "a whole number from %.0f to %.0f", key->minimum, key->maximum);
        break;
    case KEY_REAL:
        buffer_format(text, "a number from %.15g to %.15g", key->minimum, key->maximum);
        break;
    case KEY_BOOLEAN:
        buffer_append_text(text, "true or false");
        break;
    case KEY_CHOICE:
        choices_describe(key->choices, text);
        break;
    case KEY_TEXT:
        buffer_format(text, "UTF-8 text of at most %d characters", MACHINE_TEXT_CHARACTERS);
        break;
    }
}

static json_t *choice_to_json(const MachineKey *key, int index) {
    Buffer name = {0};
    choices_name(key->choices, index, &name);
    json_t *value = json_string(buffer_text(&name));
    buffer_free(&name);
    return value;
}

json_t *machine_key_get(const MachineKey *key, const Machine *machine) {
    const void *field = (const char *)machine + key->offset;
    switch (key->type) {
    case KEY_INTEGER:
        return json_integer(*(const int64_t *)field);
    case KEY_REAL:
        return json_real(*(const double *)field);
    case KEY_BOOLEAN:
        return json_boolean(*(const bool *)field);
    case KEY_CHOICE:
        return choice_to_json(key, *(const int *)field);
    case KEY_TEXT:
        break;
    }
    return json_string(field);
}

static bool is_in_range(const MachineKey *key, double number) {
    return number >= key->minimum && number <= key->maximum;
}

static bool put_integer(const MachineKey *key, const char *text, int64_t *field) {
    int64_t number = 0;
    if (!words_to_integer(text, &number) || !is_in_range(key, (double)number)) {
        return false;
    }
    *field = number;
    return true;
}

static bool put_real(const MachineKey *key, const char *text, double *field) {
    double number = 0;
    if (!words_to_real(text, &number) || !is_in_range(key, number)) {
        return false;
    }
    *field = number;
    return true;
}

static bool put_boolean(const char *text, bool *field) {
    bool is_true = choices_find("true|yes|on", text) >= 0 || strcmp(text, "1") == 0;
    if (!is_true && choices_find("false|no|off|0", text) < 0) {
        return false;
    }
    *field = is_true;
    return true;
}

static bool put_choice(const MachineKey *key, const char *text, int *field) {
    int index = choices_find(key->choices, text);
    if (index < 0) {
        return false;
    }
    *field = index;
    return true;
}

static bool put_text(const char *text, char *field) {
    const uint8_t *bytes = (const uint8_t *)text;
    const size_t length = strlen(text);
    if (u8_check(bytes, length) != NULL || u8_mbsnlen(bytes, length) > MACHINE_TEXT_CHARACTERS) {
        return false;
    }
    memset(field, 0, MACHINE_TEXT_BYTES);
    memcpy(field, text, length + 1);
    return true;
}

bool machine_key_put(const MachineKey *key, const char *text, Machine *machine) {
    void *field = (char *)machine + key->offset;
    switch (key->type) {
    case KEY_INTEGER:
        return put_integer(key, text, field);
    case KEY_REAL:
        return put_real(key, text, field);
    case KEY_BOOLEAN:
        return put_boolean(text, field);
    case KEY_CHOICE:
        return put_choice(key, text, field);
    case KEY_TEXT:
        break;
    }
    return put_text(text, field);
}
