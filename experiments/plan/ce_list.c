/* A list is ranges with commas between them, and a number alone is a range of one. */
#include "experiments/plan/ce_list.h"

#include <stdlib.h>
#include <string.h>

/* Takes a number, such as 8 or 8.0, and the spaces around it off the text.
 * Gives 0 if there is none. */
static long take_number(const char **text) {
    char *end = NULL;
    const long number = strtol(*text, &end, 10);
    if (*end == '.' && end != *text) {
        end += 1 + strspn(end + 1, "0");
    }
    *text = end + strspn(end, " ");
    return number;
}

bool ce_list_parse(const char *text, CeList *list, Problem *problem) {
    *list = (CeList){0};
    for (const char *rest = text;; rest++) {
        const long first = take_number(&rest);
        long last = first;
        if (*rest == '-') {
            rest++;
            last = take_number(&rest);
        }
        if (first < 1 || last < first || last > MAX_CES || (*rest != ',' && *rest != '\0')) {
            return problem_set(problem, STATUS_USAGE,
                               "'%s' is not a list of CE counts: give numbers from 1 to %d and "
                               "rising ranges, such as 1-8 or 1,2,4-6",
                               text, MAX_CES);
        }
        for (long ces = first; ces <= last; ces++) {
            list->has[ces] = true;
        }
        if (*rest == '\0') {
            return true;
        }
    }
}
