#include "daemon/registry/printer-name.h"

#include "base/text.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/printer-fields.h"

/* A family is searched for by so many of its first letters, so that "Stylus" finds Stylus Photo too. */
#define FAMILY_KEY_LENGTH 6
/* A shorter prefix is not searched for. */
#define PREFIX_KEY_MIN 3
/* A longer word is a model's suffix only if it is joined to the number. */
#define SEPARATE_SUFFIX_MAX 3

const char *const printer_part_names[3] = {"ManufacturerName", "DeviceType", "DeviceModel"};

typedef struct PrinterNameParser {
    Arena *arena;
    const Vocabulary *vocabulary;
    Tokens tokens;
    size_t number_position; /* of the first number, which is the model's; tokens.count if there is none */

    const char *fields[N_PRINTER_FIELDS];
    Strings other_words;
    Strings fillers;
    const Value *series; /* the row of the registry's "models" that has the prefix, or NULL */
} PrinterNameParser;

/* Returns the first comma, dash or bracket that sets a remark apart from the name, or NULL. */
static const char *find_remark(const char *name) {
    for (const char *rest = name; *rest; rest++)
        if (*rest == ',' || startswith(rest, " - ") || startswith(rest, " ("))
            return rest;
    return NULL;
}

/* Drivers append their own name: "Epson SC-P900 - CUPS+Gutenprint v5.3", "HP Envy 5000, hpcups 3.22". */
static const char *without_driver_remark(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    const char *remark = find_remark(name);
    if (!remark)
        return name;

    Tokens tokens = tokenize(arena, vocabulary, remark);
    FOREACH (token, &tokens)
        if (token_as(token, WORD_DRIVER))
            return arena_strndup(arena, name, (size_t)(remark - name));
    return name;
}

static size_t find_first_number(const Tokens *tokens) {
    size_t position = 0;
    while (position < tokens->count && !tokens->items[position].number)
        position++;
    return position;
}

static const char *without_leading_zeros(const char *number) {
    while (number[0] == '0' && number[1])
        number++;
    return number;
}

static const Value *find_series_by_prefix(const Vocabulary *vocabulary, const char *prefix) {
    VALUE_FOREACH (row, vocabulary->models)
        if (streq(value_get_string(row->value, "prefix"), prefix))
            return row->value;
    return NULL;
}

static bool is_before_number(const PrinterNameParser *parser, size_t i) {
    return i < parser->number_position && parser->number_position < parser->tokens.count;
}

/* Takes a family, which the vocabulary gives as "Maker/Family". It also tells the maker, if none is known. */
static void set_family(PrinterNameParser *parser, const char *maker_and_family) {
    Arena *arena = parser->arena;
    size_t maker_length = strcspn(maker_and_family, "/");
    const char *family = text_squash(arena, maker_and_family + maker_length);

    /* A family is not replaced by a vaguer one: "Stylus Photo" stays if a later word says "Stylus". */
    if (!startswith(parser->fields[PRINTER_FAMILY], family))
        parser->fields[PRINTER_FAMILY] = family;

    if (!parser->fields[PRINTER_MAKER])
        parser->fields[PRINTER_MAKER] =
            text_squash(arena, arena_strndup(arena, maker_and_family, maker_length));
}

/* Returns the maker that the token names, or NULL. An abbreviation such as the "Can" of "Can PRO-100" counts
 * only in front of a model, and only as the first maker. */
static const char *maker_at(const PrinterNameParser *parser, size_t i) {
    const Token *token = &parser->tokens.items[i];
    const char *maker = token_as(token, WORD_MAKER);
    if (maker)
        return maker;

    bool may_be_abbreviation =
        is_before_number(parser, i) && strlen(token->text) > 1 && !parser->fields[PRINTER_MAKER];
    return may_be_abbreviation ? token_as(token, WORD_MAKER_ABBREVIATION) : NULL;
}

/* Returns whether the token names a maker or a family, and takes it if so. */
static bool read_maker_or_family(PrinterNameParser *parser, size_t i) {
    const char *family = token_as(&parser->tokens.items[i], WORD_FAMILY);
    if (family) {
        set_family(parser, family);
        return true;
    }

    const char *maker = maker_at(parser, i);
    if (maker)
        parser->fields[PRINTER_MAKER] = text_squash(parser->arena, maker);
    return maker != NULL;
}

/* After the number, a driver's word ends the model's name: "Ricoh MP C3003 PS v2". With a '+' after it, as in
 * "1200 PS+", it is only a filler. */
static bool starts_driver_name(const PrinterNameParser *parser, size_t i) {
    return i > parser->number_position && token_as(&parser->tokens.items[i], WORD_DRIVER) &&
           *token_at(&parser->tokens, i + 1)->source != '+';
}

static bool is_filler(const PrinterNameParser *parser, size_t i) {
    const Token *token = &parser->tokens.items[i];
    if (token_as(token, WORD_FILLER) || streq(token->text, "srgb"))
        return true;
    return i > parser->number_position && token_as(token, WORD_DRIVER);
}

/* Sorts a word by its position: in "Pro9000S Mark II" there are a prefix, a suffix and a generation. */
static void read_model_word(PrinterNameParser *parser, size_t i) {
    const Token *token = &parser->tokens.items[i];

    if (is_before_number(parser, i) && i + 1 == parser->number_position) {
        parser->series = find_series_by_prefix(parser->vocabulary, token->text);
        parser->fields[PRINTER_PREFIX] = text_or(value_get_string(parser->series, "same_as"), token->text);
        return;
    }

    const char *generation = token_as(token, WORD_SUFFIX);
    if (generation && i > parser->number_position) {
        parser->fields[PRINTER_GENERATION] = generation;
        return;
    }

    bool is_word_after_number = i == parser->number_position + 1 && !token->number;
    if (is_word_after_number && (token_is_joined(token) || strlen(token->text) <= SEPARATE_SUFFIX_MAX))
        parser->fields[PRINTER_SUFFIX] = token->text;
    else
        LIST_PUSH(parser->arena, &parser->other_words, token->text);
}

static void read_tokens(PrinterNameParser *parser) {
    for (size_t i = 0; i < parser->tokens.count; i++) {
        const char *text = parser->tokens.items[i].text;

        if (i == parser->number_position) {
            parser->fields[PRINTER_NUMBER] = without_leading_zeros(text);
            continue;
        }
        if (read_maker_or_family(parser, i))
            continue;
        if (starts_driver_name(parser, i))
            return;

        if (is_filler(parser, i))
            LIST_PUSH(parser->arena, &parser->fillers, text);
        else
            read_model_word(parser, i);
    }
}

/* Without a model number or a family, even a filler may be what tells two printers apart: "Acme Inkjet" is not
 * "Acme Color". "Epson Printer" is still just Epson, and "series" counts only as the first word kept. */
static void keep_distinguishing_fillers(PrinterNameParser *parser) {
    bool names_model = parser->fields[PRINTER_NUMBER] || parser->fields[PRINTER_FAMILY];
    bool names_only_maker = parser->fields[PRINTER_MAKER] && parser->other_words.count == 0;
    if (names_model || names_only_maker)
        return;

    FOREACH (filler, &parser->fillers)
        if (!streq(*filler, "series") || parser->other_words.count == 0)
            LIST_PUSH(parser->arena, &parser->other_words, *filler);
}

const char *printer_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name, bool partial) {
    Tokens tokens = tokenize(arena, vocabulary, without_driver_remark(arena, vocabulary, name));
    PrinterNameParser parser = {
        .arena = arena,
        .vocabulary = vocabulary,
        .tokens = tokens,
        .number_position = find_first_number(&tokens),
    };
    const char **fields = parser.fields;

    read_tokens(&parser);
    keep_distinguishing_fillers(&parser);

    /* Some models exist only with a plus, which then tells nothing: there is no Z9 but the Z9+. */
    if (value_get_integer(parser.series, "ignore_plus") && streq(fields[PRINTER_GENERATION], "plus"))
        fields[PRINTER_GENERATION] = NULL;

    /* A name without words, such as "???", gets its hash for a word, so that it equals only itself. */
    if (tokens.count == 0)
        fields[PRINTER_OTHER_WORDS] = arena_printf(arena, "%jx", (uintmax_t)hash_text(HASH_SEED, name));
    else
        fields[PRINTER_OTHER_WORDS] = strings_join(arena, &parser.other_words, " ");

    if (partial)
        fields[PRINTER_FLAGS] = PRINTER_FLAG_PARTIAL;
    else if (value_get_integer(parser.series, "optional"))
        fields[PRINTER_FLAGS] = PRINTER_FLAG_OPTIONAL_PREFIX;

    return fields_join(arena, fields, N_PRINTER_FIELDS);
}

Hash printer_model_key(const char *normal) {
    size_t number_length = strcspn(normal, "|");
    if (number_length == 0)
        return 0;
    return hash_bytes(HASH_SEED, normal, number_length);
}

Strings printer_words(Arena *arena, const char *normal) {
    Span fields[N_PRINTER_FIELDS];
    fields_split(normal, fields, N_PRINTER_FIELDS);

    Strings words = {0};
    words_append(arena, &words, fields[PRINTER_MAKER]);
    words_append(arena, &words, span_slice(fields[PRINTER_FAMILY], 0, FAMILY_KEY_LENGTH));
    if (fields[PRINTER_PREFIX].size >= PREFIX_KEY_MIN)
        words_append(arena, &words, fields[PRINTER_PREFIX]);
    words_append(arena, &words, fields[PRINTER_OTHER_WORDS]);
    return words;
}
