/* Asking for at least two of a unit keeps an axis from being all fractions. */
#include "plots/charts/time_unit.h"

#include "support/memory.h"

TimeUnit time_unit_for(double nanoseconds) {
    static const TimeUnit units[] = {{"ns", 1}, {"µs", 1e3}, {"ms", 1e6}, {"s", 1e9}};
    size_t i = COUNT_OF(units) - 1;
    while (i > 0 && nanoseconds < 2 * units[i].nanoseconds) {
        i--;
    }
    return units[i];
}
