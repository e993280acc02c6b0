/* The C library's strtoll and strtod read the numbers. paisim never sets a locale, so the
 * decimal point is always a full stop. */
#include "support/words.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *skip_separators(const char *text) {
    return text + strspn(text, " \t-_");
}

bool words_match(const char *left, const char *right) {
    for (;; left++, right++) {
        left = skip_separators(left);
        right = skip_separators(right);
        if (tolower((unsigned char)*left) != tolower((unsigned char)*right)) {
            return false;
        }
        if (*left == '\0') {
            return true;
        }
    }
}

static bool is_whole_text(const char *text, const char *end) {
    return end != text && end[strspn(end, " \t\r\n")] == '\0';
}

bool words_to_real(const char *text, double *number) {
    char *end = NULL;
    *number = strtod(text, &end);
    return is_whole_text(text, end) && isfinite(*number);
}

bool words_to_integer(const char *text, int64_t *number) {
    char *end = NULL;
    errno = 0;
    *number = strtoll(text, &end, 10);
    if (is_whole_text(text, end)) {
        return errno == 0;
    }
    double real = 0;
    if (!words_to_real(text, &real) || real != trunc(real) || fabs(real) >= 0x1p63) {
        return false;
    }
    *number = (int64_t)real;
    return true;
}

bool choices_name(const char *choices, int index, Buffer *name) {
    for (; index > 0; index--) {
        choices = strchr(choices, '|');
        if (choices == NULL) {
            return false;
        }
        choices++;
    }
    buffer_append(name, choices, strcspn(choices, "|"));
    return true;
}

int choices_find(const char *choices, const char *text) {
    Buffer name = {0};
    int found = -1;
    for (int index = 0; found < 0 && choices_name(choices, index, &name); index++) {
        if (words_match(buffer_text(&name), text)) {
            found = index;
        }
        buffer_clear(&name);
    }
    buffer_free(&name);
    return found;
}

void choices_describe(const char *choices, Buffer *text) {
    const char *last_bar = strrchr(choices, '|');
    for (const char *next = choices; *next != '\0'; next++) {
        if (*next == '|') {
            buffer_append_text(text, next == last_bar ? " or " : ", ");
        } else {
            buffer_append_byte(text, *next);
        }
    }
}
