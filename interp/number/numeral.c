/* Text to numbers. Every numeral is first read as an exact quotient, and rounded at most once. */
#include "interp/number/numeral.h"

#include <math.h>

#include "interp/number/exact.h"
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"

enum {
    NOT_A_DIGIT = 36,
    DOUBLE_DECADES = 400, /* Beyond ten to this power, either way, there are no doubles. */
};

/* Reading an exponent stops here, far beyond what any number can have. */
#define HUGE_EXPONENT (INT64_C(1) << 48)

typedef enum {
    EXACTNESS_AS_WRITTEN,
    EXACTNESS_EXACT,
    EXACTNESS_INEXACT,
} Exactness;

typedef struct {
    const char *at;
    const char *end;
    uint32_t radix;
    Exactness exactness;
    bool negative;
    bool looks_inexact; /* It has a point, an exponent or a # for a digit. */
} Numeral;

/* The next character in lower case, or NUL at the end of the text. */
static char peek(const Numeral *numeral) {
    if (numeral->at == numeral->end) {
        return '\0';
    }
    const char c = *numeral->at;
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static bool accept(Numeral *numeral, char wanted) {
    const bool found = peek(numeral) == wanted;
    numeral->at += found;
    return found;
}

static uint32_t peek_digit(const Numeral *numeral) {
    const char c = peek(numeral);
    if (c >= '0' && c <= '9') {
        return (uint32_t)(c - '0');
    }
    return c >= 'a' && c <= 'z' ? (uint32_t)(c - 'a' + 10) : NOT_A_DIGIT;
}

static bool rest_is(Numeral numeral, const char *word) {
    while (*word != '\0' && accept(&numeral, *word)) {
        word++;
    }
    return *word == '\0' && numeral.at == numeral.end;
}

static uint32_t radix_of_prefix(char letter) {
    switch (letter) {
    case 'b':
        return 2;
    case 'o':
        return 8;
    case 'd':
        return 10;
    case 'x':
        return 16;
    default:
        return 0;
    }
}

static bool read_prefixes(Numeral *numeral) {
    bool has_radix = false;
    while (accept(numeral, '#')) {
        const char letter = peek(numeral);
        if (radix_of_prefix(letter) != 0 && !has_radix) {
            numeral->radix = radix_of_prefix(letter);
            has_radix = true;
        } else if ((letter == 'e' || letter == 'i') && numeral->exactness == EXACTNESS_AS_WRITTEN) {
            numeral->exactness = letter == 'e' ? EXACTNESS_EXACT : EXACTNESS_INEXACT;
        } else {
            return false;
        }
        numeral->at++;
    }
    return true;
}

/* Returns whether there was a sign. */
static bool read_sign(Numeral *numeral, bool *negative) {
    *negative = accept(numeral, '-');
    return *negative || accept(numeral, '+');
}

/* Appends a run of digits and returns how many. R5RS lets # stand for the last ones. */
static size_t read_digits(Numeral *numeral, Buffer *digits) {
    const size_t before = digits->length;
    while (peek_digit(numeral) < numeral->radix) {
        buffer_append_byte(digits, *numeral->at++);
    }
    while (digits->length > 0 && accept(numeral, '#')) {
        buffer_append_byte(digits, '0');
        numeral->looks_inexact = true;
    }
    return digits->length - before;
}

/* Returns false for a marker with no digits after it. */
static bool read_exponent(Numeral *numeral, int64_t *exponent) {
    const char marker = peek(numeral);
    if (numeral->radix != 10 ||
        (marker != 'e' && marker != 's' && marker != 'f' && marker != 'd' && marker != 'l')) {
        return true;
    }
    numeral->at++;
    numeral->looks_inexact = true;
    bool negative = false;
    read_sign(numeral, &negative);
    const char *start = numeral->at;
    for (; peek_digit(numeral) < 10; numeral->at++) {
        if (*exponent < HUGE_EXPONENT) {
            *exponent = *exponent * 10 + peek_digit(numeral);
        }
    }
    *exponent = negative ? -*exponent : *exponent;
    return numeral->at != start;
}

static bool is_inexact(const Numeral *numeral) {
    return numeral->exactness == EXACTNESS_AS_WRITTEN ? numeral->looks_inexact
                                                      : numeral->exactness == EXACTNESS_INEXACT;
}

static void set_from_digits(Context *cx, mpz_ptr integer, const Buffer *digits, uint32_t radix) {
    check_exact_bits(cx, (double)digits->length * log2(radix));
    mpz_set_str(integer, buffer_text(digits), (int)radix);
}

static bool read_denominator(Context *cx, Numeral *numeral, mpz_ptr denominator) {
    Buffer *digits = scratch_buffer(cx);
    if (read_digits(numeral, digits) == 0 || numeral->at != numeral->end) {
        return false;
    }
    set_from_digits(cx, denominator, digits, numeral->radix);
    return mpz_sgn(denominator) != 0;
}

/* Multiplies a whole number of `digits` digits by a power of the radix. */
static void scale(Context *cx, const Numeral *numeral, mpq_ptr number, size_t digits,
                  int64_t exponent) {
    if (exponent == 0 || mpq_sgn(number) == 0) {
        return;
    }
    uint64_t places = (uint64_t)(exponent < 0 ? -exponent : exponent);
    if (is_inexact(numeral) && places > digits + DOUBLE_DECADES) {
        places = digits + DOUBLE_DECADES;
    }
    check_exact_bits(cx, (double)places * log2(numeral->radix));
    mpz_ui_pow_ui(mpq_denref(number), numeral->radix, places);
    if (exponent > 0) {
        mpz_mul(mpq_numref(number), mpq_numref(number), mpq_denref(number));
        mpz_set_ui(mpq_denref(number), 1);
    }
}

/* Reads all that follows the sign. The quotient may not be in lowest terms. */
static bool read_magnitude(Context *cx, Numeral *numeral, mpq_ptr number) {
    Buffer *digits = scratch_buffer(cx);
    if (read_digits(numeral, digits) > 0 && accept(numeral, '/')) {
        set_from_digits(cx, mpq_numref(number), digits, numeral->radix);
        return read_denominator(cx, numeral, mpq_denref(number));
    }
    size_t fraction_digits = 0;
    if (accept(numeral, '.')) {
        /* After a #, only more of them may follow. */
        if (numeral->looks_inexact && peek_digit(numeral) < numeral->radix) {
            return false;
        }
        numeral->looks_inexact = true;
        fraction_digits = read_digits(numeral, digits);
    }
    int64_t exponent = 0;
    if (digits->length == 0 || !read_exponent(numeral, &exponent) || numeral->at != numeral->end) {
        return false;
    }
    set_from_digits(cx, mpq_numref(number), digits, numeral->radix);
    scale(cx, numeral, number, digits->length, exponent - (int64_t)fraction_digits);
    return true;
}

static Value read_finite(Context *cx, Numeral *numeral) {
    mpq_ptr number = scratch_ratio(cx);
    if (!read_magnitude(cx, numeral, number)) {
        return FALSE_VALUE;
    }
    if (is_inexact(numeral)) {
        const double magnitude = quotient_to_double(mpq_numref(number), mpq_denref(number));
        return make_flonum(cx, numeral->negative ? -magnitude : magnitude);
    }
    mpq_canonicalize(number);
    if (numeral->negative) {
        mpq_neg(number, number);
    }
    return exact_from_gmp(cx, number);
}

/* Reads all that follows the prefixes. */
static Value read_real(Context *cx, Numeral *numeral) {
    if (read_sign(numeral, &numeral->negative) && numeral->exactness != EXACTNESS_EXACT) {
        if (rest_is(*numeral, "inf.0")) {
            return make_flonum(cx, numeral->negative ? -HUGE_VAL : HUGE_VAL);
        }
        if (rest_is(*numeral, "nan.0")) {
            return make_flonum(cx, (double)NAN);
        }
    }
    /* Texts that cannot be numbers end here, before any scratch memory is taken. */
    if (peek_digit(numeral) >= numeral->radix && peek(numeral) != '.') {
        return FALSE_VALUE;
    }
    const Scratch *mark = cx->scratch;
    const Value number = read_finite(cx, numeral);
    scratch_release(cx, mark);
    return number;
}

Value parse_number(Context *cx, const char *text, size_t length, uint32_t radix) {
    Numeral numeral = {.at = text, .end = text + length, .radix = radix};
    return read_prefixes(&numeral) ? read_real(cx, &numeral) : FALSE_VALUE;
}

/* Whether the prefixes and the text from `start` to `end` make a real number. */
static bool is_real(Context *cx, Numeral prefixed, const char *start, const char *end) {
    prefixed.at = start;
    prefixed.end = end;
    return read_real(cx, &prefixed) != FALSE_VALUE;
}

bool is_complex_numeral(Context *cx, const char *text, size_t length) {
    Numeral numeral = {.at = text, .end = text + length, .radix = 10};
    if (!read_prefixes(&numeral)) {
        return false;
    }
    numeral.exactness = EXACTNESS_INEXACT; /* No inexact number is too big to read. */
    const char *start = numeral.at;
    const char *end = numeral.end;
    /* At most one sign comes before the real part, and one in its exponent. */
    int tries = 3;
    for (const char *at = start; at < end && tries > 0; at++) {
        if (*at == '@') {
            return is_real(cx, numeral, start, at) && is_real(cx, numeral, at + 1, end);
        }
        if ((*at == '+' || *at == '-') && (end[-1] == 'i' || end[-1] == 'I')) {
            if ((at == start || is_real(cx, numeral, start, at)) &&
                (at + 2 == end || is_real(cx, numeral, at, end - 1))) {
                return true;
            }
            tries--;
        }
    }
    return false;
}
