/* A site's key leaves out the column, so the constructs of one kind on one line share a site. */
#include "traces/analyse/sites.h"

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
    return sites->count++;
}
