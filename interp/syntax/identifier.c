/* Making aliases and taking them off again. scope.c looks them up. */
#include "interp/syntax/identifier.h"

#include "interp/object/allocate.h"
#include "interp/object/symbols.h"
#include "interp/syntax/datum.h"

Value make_alias(Context *cx, Value original, Value environment, size_t scope) {
    Alias *alias = NEW_OBJECT(cx, TYPE_ALIAS, Alias, environment);
    alias->scope = scope;
    alias->environment = environment;
    alias->original = original;
    alias->symbol = identifier_symbol(original);
    return object_value(alias);
}

Value built_in_identifier(Context *cx, const char *name) {
    return make_alias(cx, intern(cx, name), cx->world->roots[ROOT_SYSTEM_ENVIRONMENT], 0);
}

Value global_key(Value identifier, Value environment) {
    Value key = identifier;
    while (is_alias(key) && as_alias(key)->environment == environment) {
        key = as_alias(key)->original;
    }
    return key;
}

static Value strip_alias(void *unused, Value value) {
    (void)unused;
    return is_alias(value) ? as_alias(value)->symbol : value;
}

Value strip_aliases(Context *cx, Value datum) {
    return rewrite_datum(cx, datum, strip_alias, NULL);
}
