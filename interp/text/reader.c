/* A shift-reduce parser with two stacks. `pending` holds the open parentheses and prefixes, and
 * `items` holds the finished data that are not yet in a list. After reading (a '(b c
 *
 *   pending:  (  '  (
 *   items:    a  b  c
 *
 * A closing parenthesis replaces the items since its opener by one list. A reference #n# inside
 * the datum that #n= labels is stored as a placeholder, and patched when the whole datum is
 * read. */
#include "interp/text/reader.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/text/index_map.h"
#include "interp/text/lexical_syntax.h"
#include "interp/text/literals.h"
#include "interp/text/stack.h"

enum {
    /* The placeholder of label i is IMMEDIATE(FIRST_PLACEHOLDER + i). */
    FIRST_PLACEHOLDER = 256,
    MAX_LABEL_DIGITS = 18,
};

/* A finished datum. */
typedef struct {
    Value value;
    Position position;
} Item;

/* An opening parenthesis, or a prefix, that waits for what follows. */
typedef struct {
    Token token;
    size_t base;  /* Its first item. */
    size_t tail;  /* The item after its dot, or 0. */
    size_t label; /* The index of the label that it defines. */
} Pending;

typedef struct {
    Context *cx;
    Reader *reader;
    Positions *positions;
    Buffer *pending;
    Buffer *items;
    Buffer *work;
    IndexMap *label_indices;
    Buffer *label_values;
    Buffer *fixups; /* The places that hold a placeholder. */
} Parser;

static size_t item_count(const Parser *parser) {
    return STACK_COUNT(parser->items, Item);
}

static Item *item_at(const Parser *parser, size_t index) {
    return STACK_AT(parser->items, Item, index);
}

static Pending *innermost(const Parser *parser) {
    return parser->pending->length > 0 ? STACK_TOP(parser->pending, Pending) : NULL;
}

static bool opens_sequence(TokenKind kind) {
    return kind == TOKEN_OPEN || kind == TOKEN_OPEN_VECTOR || kind == TOKEN_OPEN_BYTEVECTOR;
}

_Noreturn static void raise_read_error(const Parser *parser, Position position,
                                       const char *message) {
    raise_at(parser->cx, ERROR_READ, position, NIL, "%s", message);
}

/* ---- Datum labels ---- */

static bool is_placeholder(Value value) {
    return (value & 0xff) == TAG_IMMEDIATE && value >= IMMEDIATE(FIRST_PLACEHOLDER);
}

static Value label_number(const Parser *parser, const Token *token) {
    if (token->length - 2 > MAX_LABEL_DIGITS) {
        refuse_token(parser->cx, token, "too many digits in the label");
    }
    int64_t number = 0;
    for (size_t i = 1; i + 1 < token->length; i++) {
        number = number * 10 + (token->text[i] - '0');
    }
    return make_fixnum(number);
}

static size_t open_label(Parser *parser, const Token *token) {
    const size_t index = STACK_COUNT(parser->label_values, Value);
    index_map_set(parser->label_indices, label_number(parser, token), index);
    STACK_PUSH(parser->label_values, Value, IMMEDIATE(FIRST_PLACEHOLDER + index));
    return index;
}

static void close_label(Parser *parser, const Pending *pending, Value value) {
    Value *slot = STACK_AT(parser->label_values, Value, pending->label);
    if (*slot == value) {
        refuse_token(parser->cx, &pending->token, "nothing but itself is labelled by");
    }
    *slot = value;
}

/* A label whose datum is unfinished resolves to its own placeholder. */
static Value resolve(const Parser *parser, Value value) {
    Value previous = UNBOUND;
    while (is_placeholder(value) && value != previous) {
        previous = value;
        value = *STACK_AT(parser->label_values, Value, (value >> 8) - FIRST_PLACEHOLDER);
    }
    return value;
}

static Value referenced_value(const Parser *parser, const Token *token) {
    const size_t index = index_map_get(parser->label_indices, label_number(parser, token));
    if (index == NOT_IN_MAP) {
        refuse_token(parser->cx, token, "no label in this datum defines");
    }
    return resolve(parser, IMMEDIATE(FIRST_PLACEHOLDER + index));
}

static void note_fixup(Parser *parser, Value *slot) {
    if (is_placeholder(*slot)) {
        STACK_PUSH(parser->fixups, Value *, slot);
    }
}

static void apply_fixups(const Parser *parser) {
    for (size_t i = 0; i < STACK_COUNT(parser->fixups, Value *); i++) {
        Value *slot = *STACK_AT(parser->fixups, Value *, i);
        *slot = resolve(parser, *slot);
    }
}

/* ---- Building ---- */

static Value build_pair(Parser *parser, Position position, Item first, Value rest) {
    const Value pair = cons(parser->cx, first.value, rest);
    note_fixup(parser, &as_pair(pair)->car);
    note_fixup(parser, &as_pair(pair)->cdr);
    if (parser->positions != NULL) {
        positions_add(parser->positions, pair, position, first.position);
    }
    return pair;
}

static Value build_list(Parser *parser, const Pending *open) {
    size_t end = item_count(parser);
    Value list = NIL;
    if (open->tail != 0) {
        end = open->tail;
        list = item_at(parser, end)->value;
    }
    while (end > open->base) {
        end--;
        const Item item = *item_at(parser, end);
        list = build_pair(parser, end == open->base ? open->token.position : item.position, item,
                          list);
    }
    return list;
}

static Value build_vector(Parser *parser, const Pending *open) {
    const size_t length = item_count(parser) - open->base;
    const Value vector = make_slots(parser->cx, TYPE_VECTOR, length, FALSE_VALUE);
    for (size_t i = 0; i < length; i++) {
        as_vector(vector)->items[i] = item_at(parser, open->base + i)->value;
        note_fixup(parser, &as_vector(vector)->items[i]);
    }
    return vector;
}

static Value build_bytevector(Parser *parser, const Pending *open) {
    const size_t length = item_count(parser) - open->base;
    const Value bytevector = make_bytevector(parser->cx, length);
    for (size_t i = 0; i < length; i++) {
        const Item *item = item_at(parser, open->base + i);
        if (!is_fixnum(item->value) || index_value(item->value) > UINT8_MAX) {
            raise_read_error(parser, item->position,
                             "a bytevector holds exact integers from 0 to 255");
        }
        as_bytevector(bytevector)->bytes[i] = (uint8_t)index_value(item->value);
    }
    return bytevector;
}

static Item build_abbreviation(Parser *parser, const Token *token, Item item) {
    const char *name = token->length == 2 ? "unquote-splicing" : "unquote";
    if (token->text[0] != ',') {
        name = token->text[0] == '`' ? "quasiquote" : "quote";
    }
    const Item keyword = {intern(parser->cx, name), token->position};
    const Value rest = build_pair(parser, item.position, item, NIL);
    return (Item){build_pair(parser, token->position, keyword, rest), token->position};
}

/* ---- Tokens ---- */

/* Hands a datum to the prefixes that wait for it, and then to the enclosing sequence. */
static void accept_datum(Parser *parser, Item item) {
    const Pending *pending = innermost(parser);
    while (pending != NULL && !opens_sequence(pending->token.kind)) {
        STACK_POP(parser->pending, Pending);
        if (pending->token.kind == TOKEN_DATUM_COMMENT) {
            return;
        }
        if (pending->token.kind == TOKEN_LABEL) {
            close_label(parser, pending, item.value);
        } else {
            item = build_abbreviation(parser, &pending->token, item);
        }
        pending = innermost(parser);
    }
    if (pending != NULL && pending->tail != 0 && item_count(parser) > pending->tail) {
        raise_read_error(parser, item.position, "only one datum may follow a dot");
    }
    buffer_append(parser->items, &item, sizeof item);
}

static void check_closer(const Parser *parser, const Pending *open, const Token *closer) {
    if (!opens_sequence(open->token.kind)) {
        refuse_token(parser->cx, &open->token, "a datum must follow");
    }
    if ((open->token.text[0] == '[') != (closer->text[0] == ']')) {
        raise_at(parser->cx, ERROR_READ, closer->position, NIL,
                 "%c does not match the %.*s at line %u, column %u", closer->text[0],
                 (int)open->token.length, open->token.text, open->token.position.line,
                 open->token.position.column);
    }
    if (open->tail != 0 && item_count(parser) == open->tail) {
        raise_read_error(parser, closer->position, "a datum must follow a dot");
    }
}

static void close_sequence(Parser *parser, const Token *closer) {
    const Pending *open = innermost(parser);
    if (open == NULL) {
        refuse_token(parser->cx, closer, "no list is open: unexpected");
    }
    check_closer(parser, open, closer);
    Item item = {.position = open->token.position};
    if (open->token.kind == TOKEN_OPEN) {
        item.value = build_list(parser, open);
    } else if (open->token.kind == TOKEN_OPEN_VECTOR) {
        item.value = build_vector(parser, open);
    } else {
        item.value = build_bytevector(parser, open);
    }
    parser->items->length = open->base * sizeof(Item);
    STACK_POP(parser->pending, Pending);
    accept_datum(parser, item);
}

static void accept_dot(const Parser *parser, const Token *dot) {
    Pending *open = innermost(parser);
    if (open == NULL || open->token.kind != TOKEN_OPEN || open->tail != 0 ||
        item_count(parser) == open->base) {
        raise_read_error(parser, dot->position,
                         "a dot belongs only before the last datum of a list");
    }
    open->tail = item_count(parser);
}

static void obey_directive(const Parser *parser, const Token *token) {
    if (is_word(token->text, token->length, "#!fold-case")) {
        parser->reader->fold_case = true;
    } else if (is_word(token->text, token->length, "#!no-fold-case")) {
        parser->reader->fold_case = false;
    } else if (!is_word(token->text, token->length, "#!r7rs")) {
        refuse_token(parser->cx, token, "unknown directive");
    }
}

/* Racket's line for the textbook, in its present or its older spelling, is read as an import. */
static Value language_import(const Parser *parser, const Token *token) {
    Reader words = {.text = token->text + strlen("#lang"),
                    .length = token->length - strlen("#lang")};
    Token name = next_token(&words);
    const bool is_old = is_word(name.text, name.length, "planet");
    name = is_old ? next_token(&words) : name;
    if (!is_word(name.text, name.length, is_old ? "neil/sicp" : "sicp") ||
        next_token(&words).kind != TOKEN_END) {
        refuse_token(parser->cx, token,
                     "the only language is #lang sicp, on a line of its own, not");
    }
    Context *cx = parser->cx;
    return cons(cx, intern(cx, "import"), cons(cx, cons(cx, intern(cx, "sicp"), NIL), NIL));
}

_Noreturn static void refuse_unclosed_token(const Parser *parser, const Token *token) {
    if (token->text[0] == '#') {
        raise_read_error(parser, token->position, "this comment is never closed by |#");
    }
    if (token->text[0] == '|') {
        raise_read_error(parser, token->position, "this symbol is never closed by |");
    }
    const char typographic_quote[] = "\xe2\x80\x9d";
    if (memmem(token->text, token->length, typographic_quote, strlen(typographic_quote)) != NULL) {
        raise_read_error(parser, token->position,
                         "this string is never closed: a typographic quote does not stand for \"");
    }
    raise_read_error(parser, token->position, "this string is never closed");
}

_Noreturn static void refuse_early_end(const Parser *parser, const Pending *open) {
    if (!opens_sequence(open->token.kind)) {
        refuse_token(parser->cx, &open->token, "a datum must follow");
    }
    const char *kind = open->token.kind == TOKEN_OPEN ? "list" : "vector";
    const char closer = open->token.text[0] == '[' ? ']' : ')';
    /* A list at the left margin was most likely meant as the next top-level form. */
    for (size_t i = open->base; i < item_count(parser); i++) {
        const Item *item = item_at(parser, i);
        if (item->position.column == 1 && is_pair(item->value)) {
            raise_at(parser->cx, ERROR_READ, open->token.position, NIL,
                     "this %s is never closed: a %c may be missing before line %u", kind, closer,
                     item->position.line);
        }
    }
    raise_at(parser->cx, ERROR_READ, open->token.position, NIL,
             "this %s is never closed: a %c is missing", kind, closer);
}

static void accept_token(Parser *parser, const Token *token) {
    switch (token->kind) {
    case TOKEN_END:
        if (innermost(parser) != NULL) {
            refuse_early_end(parser, innermost(parser));
        }
        accept_datum(parser, (Item){EOF_VALUE, token->position});
        break;
    case TOKEN_UNCLOSED:
        refuse_unclosed_token(parser, token);
    case TOKEN_OPEN:
    case TOKEN_OPEN_VECTOR:
    case TOKEN_OPEN_BYTEVECTOR:
    case TOKEN_ABBREVIATION:
    case TOKEN_DATUM_COMMENT:
        STACK_PUSH(parser->pending, Pending, .token = *token, .base = item_count(parser));
        break;
    case TOKEN_LABEL:
        STACK_PUSH(parser->pending, Pending, .token = *token, .label = open_label(parser, token));
        break;
    case TOKEN_CLOSE:
        close_sequence(parser, token);
        break;
    case TOKEN_DOT:
        accept_dot(parser, token);
        break;
    case TOKEN_DIRECTIVE:
        obey_directive(parser, token);
        break;
    case TOKEN_LANGUAGE:
        accept_datum(parser, (Item){language_import(parser, token), token->position});
        break;
    case TOKEN_REFERENCE:
        accept_datum(parser, (Item){referenced_value(parser, token), token->position});
        break;
    case TOKEN_STRING:
    case TOKEN_BARRED_SYMBOL:
    case TOKEN_CHARACTER:
    case TOKEN_WORD: {
        const bool fold_case = parser->reader->fold_case;
        const Value value = literal_value(parser->cx, token, fold_case, parser->work);
        accept_datum(parser, (Item){value, token->position});
        break;
    }
    }
}

Value read_datum(Context *cx, Reader *reader, Positions *positions) {
    Reader ahead = *reader;
    if (reader->more_may_follow && !skip_datum(&ahead)) {
        return UNBOUND;
    }
    const Scratch *mark = cx->scratch;
    Parser parser = {.cx = cx, .reader = reader, .positions = positions};
    parser.pending = scratch_buffer(cx);
    parser.items = scratch_buffer(cx);
    parser.work = scratch_buffer(cx);
    parser.label_indices = index_map_create(cx);
    parser.label_values = scratch_buffer(cx);
    parser.fixups = scratch_buffer(cx);
    while (innermost(&parser) != NULL || item_count(&parser) == 0) {
        const Token token = next_token(reader);
        accept_token(&parser, &token);
    }
    apply_fixups(&parser);
    const Value datum = item_at(&parser, 0)->value;
    reader->datum_position = item_at(&parser, 0)->position;
    scratch_release(cx, mark);
    return datum;
}
