#include "daemon/registry/printer-name.h"

#include "base/text.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/printer-fields.h"

#define FAMILY_KEY_LENGTH 6

const char *const printer_part_names[3] = {"ManufacturerName", "DeviceType", "DeviceModel"};

/* Drivers append their own name: "Epson SC-P900 - CUPS+Gutenprint v5.3", "HP Envy 5000, hpcups 3.22". */
static const char *without_driver(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    for (const char *c = name; *c; c++) {
        if (*c != ',' && !startswith(c, " - ") && !startswith(c, " ("))
            continue;
        Tokens rest = tokenize(arena, vocabulary, c);
        FOREACH (token, &rest)
            if (token_as(token, WORD_DRIVER))
                return arena_strndup(arena, name, (size_t)(c - name));
        break;
    }
    return name;
}

static const Value *row_of_prefix(const Vocabulary *vocabulary, const char *prefix) {
    VALUE_FOREACH (model, vocabulary->models)
        if (streq(value_get_string(model->value, "prefix"), prefix))
            return model->value;
    return NULL;
}

/* Takes a token that tells of the maker or the family. */
static bool take_origin(Arena *arena, const Token *token, bool before_model, const char *fields[]) {
    const char *family = token_as(token, WORD_FAMILY), *maker = token_as(token, WORD_MAKER);
    if (!maker && before_model && strlen(token->text) > 1 && !fields[PRINTER_MAKER])
        maker = token_as(token, WORD_MAKER_ABBREVIATION);
    if (family) {
        size_t length = strcspn(family, "/");
        const char *own = text_squash(arena, family + length);
        /* "Stylus Photo" is not taken back by the "SC" of a later word. */
        fields[PRINTER_FAMILY] = startswith(fields[PRINTER_FAMILY], own) ? fields[PRINTER_FAMILY] : own;
        maker = fields[PRINTER_MAKER] ? NULL : arena_strndup(arena, family, length);
    }
    if (maker)
        fields[PRINTER_MAKER] = text_squash(arena, maker);
    return family || maker;
}

const char *printer_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name, bool partial) {
    Tokens tokens = tokenize(arena, vocabulary, without_driver(arena, vocabulary, name));
    const char *fields[N_PRINTER_FIELDS] = {0};
    Strings rest = {0}, fillers = {0};
    const Value *row = NULL;
    size_t model = 0;
    while (model < tokens.count && !tokens.items[model].number)
        model++;

    for (size_t i = 0; i < tokens.count; i++) {
        const Token *token = &tokens.items[i];
        bool filler = token_as(token, WORD_FILLER) || streq(token->text, "srgb") ||
                      (token_as(token, WORD_DRIVER) && i > model);
        if (i == model)
            fields[PRINTER_NUMBER] = token->text + MIN(strspn(token->text, "0"), strlen(token->text) - 1);
        else if (take_origin(arena, token, i < model && model < tokens.count, fields))
            continue;
        else if (token_as(token, WORD_DRIVER) && i > model && *token_at(&tokens, i + 1)->source != '+')
            break;
        else if (filler)
            LIST_PUSH(arena, &fillers, token->text);
        else if (i + 1 == model && model < tokens.count) {
            row = row_of_prefix(vocabulary, token->text);
            fields[PRINTER_PREFIX] = text_or(value_get_string(row, "same_as"), token->text);
        } else if (i > model && token_as(token, WORD_SUFFIX))
            fields[PRINTER_GENERATION] = token_as(token, WORD_SUFFIX);
        else if (i == model + 1 && !token->number && (!token->before || strlen(token->text) <= 3))
            fields[PRINTER_SUFFIX] = token->text;
        else
            LIST_PUSH(arena, &rest, token->text);
    }
    /* There is no Z9 but the Z9+. */
    if (value_get_integer(row, "ignore_plus") && streq(fields[PRINTER_GENERATION], "plus"))
        fields[PRINTER_GENERATION] = NULL;
    /* Without a model number every word may be the one that tells two printers apart. */
    if (!fields[PRINTER_NUMBER] && !fields[PRINTER_FAMILY] && (rest.count > 0 || !fields[PRINTER_MAKER]))
        FOREACH (word, &fillers)
            if (!streq(*word, "series") || rest.count == 0)
                LIST_PUSH(arena, &rest, *word);
    if (tokens.count == 0)
        LIST_PUSH(arena, &rest, arena_printf(arena, "%jx", (uintmax_t)hash_text(HASH_SEED, name)));
    fields[PRINTER_OTHER_WORDS] = strings_join(arena, &rest, " ");
    fields[PRINTER_FLAGS] = partial                              ? PRINTER_FLAG_PARTIAL
                            : value_get_integer(row, "optional") ? PRINTER_FLAG_OPTIONAL_PREFIX
                                                                 : NULL;
    return fields_join(arena, fields, N_PRINTER_FIELDS);
}

Hash printer_model_key(const char *normal) {
    size_t length = strcspn(normal, "|");
    return length > 0 ? hash_bytes(HASH_SEED, normal, length) : 0;
}

Strings printer_words(Arena *arena, const char *normal) {
    Span fields[N_PRINTER_FIELDS];
    Strings words = {0};
    fields_split(normal, fields, N_PRINTER_FIELDS);
    words_append(arena, &words, fields[PRINTER_MAKER]);
    /* "Stylus" finds Stylus Photo too. */
    words_append(arena, &words,
                 span_slice(fields[PRINTER_FAMILY], 0, MIN(fields[PRINTER_FAMILY].size, FAMILY_KEY_LENGTH)));
    if (fields[PRINTER_PREFIX].size > 2)
        words_append(arena, &words, fields[PRINTER_PREFIX]);
    words_append(arena, &words, fields[PRINTER_OTHER_WORDS]);
    return words;
}
