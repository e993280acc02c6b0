/* A site's key leaves out the column, so the constructs of one kind on one line share a site. */
#include "traces/analyse/sites.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

void sites_init(Sites *sites) {
    *sites = (Sites){.numbers = json_object()};
    sites_number(sites, "main", "");
}

void sites_free(Sites *sites) {
    for (uint32_t i = 0; i < sites->count; i++) {
        free(sites->items[i].role);
        free(sites->items[i].file);
    }
    free(sites->items);
    json_decref(sites->numbers);
    buffer_free(&sites->key);
}

static Site make_site(const char *role, const char *file_and_line) {
    Site site = {.role = must_copy_text(role), .file = must_copy_text(file_and_line)};
    char *colon = strrchr(site.file, ':');
    if (colon != NULL) {
        *colon = '\0';
        site.line = strtoll(colon + 1, NULL, 10);
    }
    return site;
}

uint32_t sites_number(Sites *sites, const char *role, const char *at) {
    const char *column = strrchr(at, ':');
    Buffer *key = &sites->key;
    buffer_clear(key);
    buffer_append_text(key, role);
    buffer_append_byte(key, ' ');
    buffer_append(key, at, column != NULL ? (size_t)(column - at) : 0);
    const json_t *known = json_object_get(sites->numbers, key->bytes);
    if (known != NULL) {
        return (uint32_t)json_integer_value(known);
    }
    json_object_set_new_nocheck(sites->numbers, key->bytes, json_integer(sites->count));
    sites->items = must_resize(sites->items, sites->count + 1, sizeof(Site));
    sites->items[sites->count] = make_site(role, key->bytes + strlen(role) + 1);
    sites->items[sites->count].column = column != NULL ? strtoll(column + 1, NULL, 10) : 0;
    return sites->count++;
}

json_t *site_place(const Site *site) {
    json_t *place = site->line > 0 ? json_sprintf("%s:%" PRId64 ":%" PRId64, site->file, site->line,
                                                  site->column)
                                   : NULL;
    return place != NULL ? place : json_null();
}

json_t *line_of_text(const char *text, int64_t line) {
    const char *start = text;
    for (int64_t passed = 1; passed < line && *start != '\0'; passed++) {
        start += strcspn(start, "\r\n");
        start += strncmp(start, "\r\n", 2) == 0 ? 2 : *start != '\0';
    }
    start += strspn(start, " \t");
    size_t length = strcspn(start, "\r\n");
    while (length > 0 && isblank((unsigned char)start[length - 1])) {
        length--;
    }
    return json_stringn(start, length);
}
