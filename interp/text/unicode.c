/* libunistring does the mapping. This file adds the heap allocation and the charges. */
#include "interp/text/unicode.h"

#include <string.h>
#include <unicase.h>

#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"

enum {
    MAX_MAPPING_LENGTH = 3, /* No character maps to more characters than this. */
    DOTTED_CAPITAL_I = 0x130,
};

/* The library has only the full folding. Where that gives several characters, the simple folding
 * is the lower case, with one exception. */
uint32_t char_fold(uint32_t code_point) {
    if (code_point < 0x80) {
        return uc_tolower(code_point);
    }
    uint32_t folded[MAX_MAPPING_LENGTH];
    size_t length = MAX_MAPPING_LENGTH;
    if (u32_casefold(&code_point, 1, NULL, NULL, folded, &length) == folded && length == 1) {
        return folded[0];
    }
    return code_point == DOTTED_CAPITAL_I ? code_point : uc_tolower(code_point);
}

typedef uint32_t *CaseMapping(const uint32_t *chars, size_t length, const char *language,
                              uninorm_t normalization, uint32_t *result, size_t *result_length);

Value string_in_case(Context *cx, Value string, LetterCase letter_case) {
    static CaseMapping *const mappings[] = {
        [CASE_UPPER] = u32_toupper,
        [CASE_LOWER] = u32_tolower,
        [CASE_FOLDED] = u32_casefold,
    };
    const String *source = as_string(string);
    access_object(cx, source->chars, source->length * sizeof(uint32_t), ACCESS_READ);
    spend_steps(cx, source->length);

    /* With this much room the library neither allocates nor fails. */
    size_t length = MAX_MAPPING_LENGTH * source->length + 1;
    uint32_t *chars = scratch_allocate(cx, length * sizeof(uint32_t));
    mappings[letter_case](source->chars, source->length, NULL, NULL, chars, &length);
    const Value result = make_string(cx, length);
    memcpy(as_string(result)->chars, chars, length * sizeof(uint32_t));
    return result;
}
