/* Each function builds an error object and unwinds to the CE's main loop, which passes it to the
 * program's `raise`. */
#include "interp/object/errors.h"

#include <stdarg.h>
#include <stdio.h>

#include "interp/object/allocate.h"
#include "interp/object/utf8.h"

Value make_error(Context *cx, ErrorKind kind, Value message, Value irritants) {
    Error *error = NEW_OBJECT(cx, TYPE_ERROR, Error, message);
    error->kind = kind;
    error->message = message;
    error->irritants = irritants;
    return object_value(error);
}

__attribute__((format(printf, 3, 0))) static Value
format_message(Context *cx, const char *who, const char *format, va_list arguments) {
    char text[PROBLEM_TEXT_BYTES];
    int start = 0;
    if (who != NULL) {
        start = snprintf(text, sizeof text, "%.200s: ", who[0] == '%' ? who + 1 : who);
    }
    vsnprintf(text + start, sizeof text - (size_t)start, format, arguments);
    return string_from_text(cx, text);
}

_Noreturn static void raise_object(Context *cx, Value error) {
    unwind(cx, (Unwind){.reason = UNWIND_RAISE, .value = error});
}

void raise_error(Context *cx, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Value message = format_message(cx, cx->primitive, format, arguments);
    va_end(arguments);
    raise_object(cx, make_error(cx, ERROR_GENERAL, message, NIL));
}

void raise_about(Context *cx, Value irritant, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Value message = format_message(cx, cx->primitive, format, arguments);
    va_end(arguments);
    raise_object(cx, make_error(cx, ERROR_GENERAL, message, cons(cx, irritant, NIL)));
}

void raise_wrong_type(Context *cx, const char *expected, Value got) {
    raise_about(cx, got, "expected %s, got", expected);
}

void raise_at(Context *cx, ErrorKind kind, Position position, Value irritants, const char *format,
              ...) {
    va_list arguments;
    va_start(arguments, format);
    const Value message = format_message(cx, NULL, format, arguments);
    va_end(arguments);
    const Value error = make_error(cx, kind, message, irritants);
    ((Error *)as_object(error))->position = position;
    raise_object(cx, error);
}
