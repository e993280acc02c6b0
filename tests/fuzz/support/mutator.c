/* Most changes of single bytes get no further than the parser. So three mutations in four replace a
 * whole piece, of JSON and Lisp alike: a word, a string, or all between two brackets. */
#include <ctype.h>
#include <string.h>

#include "support/buffer.h"
#include "support/memory.h"
#include "tests/fuzz/support/fuzz.h"

static const char *const edge_values[] = {
    "",
    "()",
    "[]",
    "{}",
    "\"\"",
    "null",
    "-1",
    "0",
    "1",
    "2",
    "3",
    "0.5",
    "1e308",
    "1e-308",
    "1024",
    "65536",
    "2147483647",
    "4294967296",
    "4611686018427387904",
    "9223372036854775807",
    "-9223372036854775808",
};

typedef struct {
    size_t start;
    size_t end;
} Piece;

static size_t draw(uint64_t *state, size_t bound) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*state >> 33) % bound;
}

static bool is_among(uint8_t byte, const char *set) {
    return byte != 0 && strchr(set, byte) != NULL;
}

static bool is_separator(uint8_t byte) {
    return isspace(byte) || is_among(byte, ",:");
}

static bool is_in_word(uint8_t byte) {
    return !is_separator(byte) && !is_among(byte, "()[]{}\"");
}

static size_t end_of_piece(const uint8_t *data, size_t size, size_t at) {
    int depth = 0;
    do {
        const uint8_t byte = data[at++];
        depth += is_among(byte, "([{") - is_among(byte, ")]}");
        if (byte == '"') {
            while (at < size && data[at] != '"') {
                at += data[at] == '\\' ? 2 : 1;
            }
            at++;
        }
        while (is_in_word(byte) && at < size && is_in_word(data[at])) {
            at++;
        }
    } while (depth > 0 && at < size);
    return at < size ? at : size;
}

static bool starts_piece(const uint8_t *data, size_t at) {
    return !is_separator(data[at]) && !is_among(data[at], ")]}") &&
           (at == 0 || isspace(data[at - 1]) || is_among(data[at - 1], ":(["));
}

static Piece pick_piece(const uint8_t *data, size_t size, uint64_t *state) {
    size_t at = draw(state, size);
    while (at > 0 && !starts_piece(data, at)) {
        at--;
    }
    return (Piece){at, end_of_piece(data, size, at)};
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned int seed) {
    uint64_t state = seed;
    if (size == 0 || draw(&state, 4) == 0) {
        return LLVMFuzzerMutate(data, size, max_size);
    }
    const Piece old = pick_piece(data, size, &state);
    Buffer text = {0};
    buffer_append(&text, data, old.start);
    if (draw(&state, 2) == 0) {
        buffer_append_text(&text, edge_values[draw(&state, COUNT_OF(edge_values))]);
    } else {
        const Piece other = pick_piece(data, size, &state);
        buffer_append(&text, data + other.start, other.end - other.start);
    }
    buffer_append(&text, data + old.end, size - old.end);
    const size_t length = text.length < max_size ? text.length : max_size;
    memcpy(data, buffer_text(&text), length);
    buffer_free(&text);
    return length;
}
