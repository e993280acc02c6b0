/* `report`, by which a program adds figures of its own to the statistics. */
#include "interp/runtime/figures.h"

#include <math.h>
#include <string.h>

#include "interp/number/exact.h"
#include "interp/object/errors.h"
#include "interp/object/symbols.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/tables.h"

/* These need no quoting in a CSV heading or in `plot --of`. */
static const char name_characters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

static Figure make_figure(Context *cx, Value name, Value number) {
    const Symbol *symbol = as_symbol(name);
    const size_t length = symbol->length;
    if (length == 0 || length > LONGEST_FIGURE_NAME ||
        strspn(symbol->name, name_characters) != length) {
        raise_wrong_type(cx, "a name of 1 to 63 ASCII letters, digits, _ and -", name);
    }
    Figure figure = {
        .whole = is_fixnum(number),
        .integer = is_fixnum(number) ? fixnum_value(number) : 0,
        .real = number_to_double(number),
    };
    if (!isfinite(figure.real)) {
        raise_wrong_type(cx, "a finite number", number);
    }
    memcpy(figure.name, symbol->name, length);
    return figure;
}

static Value report(Context *cx, Arguments args) {
    const Figure figure = make_figure(cx, args.at[0], args.at[1]);
    Worker *worker = begin_kernel(cx);
    Figures *figures = &worker->runtime->figures;
    size_t index = 0;
    while (index < figures->count && strcmp(figures->items[index].name, figure.name) != 0) {
        index++;
    }
    if (index == MAX_FIGURES) {
        raise_error(cx, "a run may have at most %d figures", MAX_FIGURES);
    }
    figures->items[index] = figure;
    figures->count += index == figures->count;
    return end_kernel(worker, UNSPECIFIED);
}

const Primitive figure_primitives[] = {
    PRIMITIVE("report", "yn", report),
    END_OF_PRIMITIVES,
};
