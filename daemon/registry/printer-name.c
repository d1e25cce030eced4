#include "daemon/registry/printer-name.h"

#include "base/text.h"
#include "daemon/registry/fields.h"

typedef enum PrinterField {
    NUMBER,
    PREFIX,
    SUFFIX,
    MAKER,
    FAMILY,
    GENERATION,
    REST,
    FLAGS,
    N_PRINTER_FIELDS,
} PrinterField;

#define FLAG_OPTIONAL_PREFIX "optional"
#define FLAG_PARTIAL "partial"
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
    if (!maker && before_model && strlen(token->text) > 1 && !fields[MAKER])
        maker = token_as(token, WORD_MAKER_ABBREVIATION);
    if (family) {
        size_t length = strcspn(family, "/");
        const char *own = text_squash(arena, family + length);
        /* "Stylus Photo" is not taken back by the "SC" of a later word. */
        fields[FAMILY] = startswith(fields[FAMILY], own) ? fields[FAMILY] : own;
        maker = fields[MAKER] ? NULL : arena_strndup(arena, family, length);
    }
    if (maker)
        fields[MAKER] = text_squash(arena, maker);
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
            fields[NUMBER] = token->text + MIN(strspn(token->text, "0"), strlen(token->text) - 1);
        else if (take_origin(arena, token, i < model && model < tokens.count, fields))
            continue;
        else if (token_as(token, WORD_DRIVER) && i > model && *token_at(&tokens, i + 1)->source != '+')
            break;
        else if (filler)
            LIST_PUSH(arena, &fillers, token->text);
        else if (i + 1 == model && model < tokens.count) {
            row = row_of_prefix(vocabulary, token->text);
            fields[PREFIX] = text_or(value_get_string(row, "same_as"), token->text);
        } else if (i > model && token_as(token, WORD_SUFFIX))
            fields[GENERATION] = token_as(token, WORD_SUFFIX);
        else if (i == model + 1 && !token->number && (!token->before || strlen(token->text) <= 3))
            fields[SUFFIX] = token->text;
        else
            LIST_PUSH(arena, &rest, token->text);
    }
    /* There is no Z9 but the Z9+. */
    if (value_get_integer(row, "ignore_plus") && streq(fields[GENERATION], "plus"))
        fields[GENERATION] = NULL;
    /* Without a model number every word may be the one that tells two printers apart. */
    if (!fields[NUMBER] && !fields[FAMILY] && (rest.count > 0 || !fields[MAKER]))
        FOREACH (word, &fillers)
            if (!streq(*word, "series") || rest.count == 0)
                LIST_PUSH(arena, &rest, *word);
    if (tokens.count == 0)
        LIST_PUSH(arena, &rest, arena_printf(arena, "%jx", (uintmax_t)hash_text(HASH_SEED, name)));
    fields[REST] = strings_join(arena, &rest, " ");
    fields[FLAGS] = partial ? FLAG_PARTIAL : value_get_integer(row, "optional") ? FLAG_OPTIONAL_PREFIX : NULL;
    return fields_join(arena, fields, N_PRINTER_FIELDS);
}

static bool differ(Span a, Span b) {
    return a.size > 0 && b.size > 0 && !field_equal(a, b);
}

/* A name that has no known maker but other words is taken to be of another maker. */
static bool makers_differ(const Span *a, const Span *b) {
    return a[MAKER].size > 0 && b[MAKER].size == 0 && !words_within(b[REST], a[REST]);
}

static bool stated_if_asked(const Span *asked, const Span *stated, PrinterField field) {
    return asked[field].size == 0 || stated[field].size > 0;
}

static Similarity compare_without_number(const Span *asked, const Span *stated) {
    bool covered = stated_if_asked(asked, stated, MAKER) && stated_if_asked(asked, stated, FAMILY) &&
                   asked[NUMBER].size == 0;
    bool same_words = words_equal_squashed(asked[REST], stated[REST]);
    if (covered && same_words && stated[NUMBER].size == 0 && field_equal(stated[FAMILY], asked[FAMILY]))
        return (Similarity){OUTCOME_EQUAL, 0};
    if (covered && (words_within(asked[REST], stated[REST]) || field_equal(asked[REST], stated[PREFIX])))
        return (Similarity){OUTCOME_NEAR, 2};
    /* The profile names only a maker or a family, and the asked printer may be one of those. */
    bool vaguer = stated[NUMBER].size == 0 && !makers_differ(stated, asked) &&
                  (words_within(stated[REST], asked[REST]) || field_equal(stated[REST], asked[PREFIX]));
    return (Similarity){vaguer ? OUTCOME_UNSTATED : OUTCOME_CONFLICT, 0};
}

/* "Stylus" may be any Stylus, but a Stylus Color is no Stylus Photo. */
static bool families_differ(Span a, Span b) {
    size_t shared = MIN(a.size, b.size);
    return !field_equal(span_slice(a, 0, shared), span_slice(b, 0, shared));
}

/* "CP-D90" is "CPD90". */
static bool is_cut_elsewhere(const Span *cut, const Span *whole) {
    size_t length = cut[REST].size;
    return length > 0 && whole[REST].size == 0 && whole[PREFIX].size > length &&
           field_equal(span_slice(whole[PREFIX], 0, length), cut[REST]) &&
           field_equal(span_from(whole[PREFIX], length), cut[PREFIX]);
}

/* A family is a model's name in place of letters: Stylus Photo 900 is not XP-900. People leave letters out. */
static bool letters_contradict(const Span *asked, const Span *stated) {
    if (asked[PREFIX].size > 0)
        return stated[PREFIX].size == 0 && stated[FAMILY].size > 0;
    return stated[PREFIX].size > 0 && asked[FAMILY].size > 0 && !field_equal(asked[FAMILY], stated[FAMILY]);
}

static bool is_partial(const Span *fields) {
    return field_equal(fields[FLAGS], span_of_text(FLAG_PARTIAL));
}

static Similarity compare_models(const Span *a, const Span *s) {
    bool optional = a[FLAGS].size > 0 || s[FLAGS].size > 0;
    bool nested = words_within(a[REST], s[REST]) || words_within(s[REST], a[REST]);
    if (!nested || makers_differ(a, s) || makers_differ(s, a))
        return (Similarity){OUTCOME_CONFLICT, 0};
    if (is_partial(a) || is_partial(s))
        return (Similarity){OUTCOME_EQUAL, 0};
    /* Mark II has other inks or another head, and a Plus more memory. */
    bool plus = field_has(a[GENERATION], 'p') != field_has(s[GENERATION], 'p');
    if ((a[GENERATION].size != s[GENERATION].size && !plus) || (!optional && letters_contradict(a, s)))
        return (Similarity){OUTCOME_CONFLICT, 0};
    uint32_t doubts =
        0U + plus + (a[PREFIX].size != s[PREFIX].size && !optional) + (a[SUFFIX].size != s[SUFFIX].size) +
        differ(a[FAMILY], s[FAMILY]) +
        (a[MAKER].size > 0 && s[MAKER].size > 0 ? !words_equal_squashed(a[REST], s[REST])
                                                : words_have_number(a[REST]) != words_have_number(s[REST]));
    return (Similarity){doubts > 0 ? OUTCOME_NEAR : OUTCOME_EQUAL, doubts};
}

Similarity printer_compare(const char *asked, const char *stated) {
    Span a[N_PRINTER_FIELDS], s[N_PRINTER_FIELDS];
    if (streq(asked, stated))
        return (Similarity){OUTCOME_EQUAL, 0};
    fields_split(asked, a, N_PRINTER_FIELDS);
    fields_split(stated, s, N_PRINTER_FIELDS);
    if (is_cut_elsewhere(a, s) || is_cut_elsewhere(s, a))
        a[PREFIX] = s[PREFIX] = a[REST] = s[REST] = (Span){0};
    for (PrinterField field = NUMBER; field <= GENERATION; field++)
        if (field == FAMILY ? families_differ(a[field], s[field]) : differ(a[field], s[field]))
            return (Similarity){OUTCOME_CONFLICT, 0};
    return a[NUMBER].size == 0 || s[NUMBER].size == 0 ? compare_without_number(a, s) : compare_models(a, s);
}

bool printer_is_same(const char *asked, const char *stated) {
    Span a[N_PRINTER_FIELDS];
    fields_split(asked, a, N_PRINTER_FIELDS);
    return a[PREFIX].size + a[MAKER].size > 0 && printer_compare(asked, stated).outcome == OUTCOME_EQUAL;
}

Hash printer_model_key(const char *normal) {
    size_t length = strcspn(normal, "|");
    return length > 0 ? hash_bytes(HASH_SEED, normal, length) : 0;
}

Strings printer_words(Arena *arena, const char *normal) {
    Span fields[N_PRINTER_FIELDS];
    Strings words = {0};
    fields_split(normal, fields, N_PRINTER_FIELDS);
    words_append(arena, &words, fields[MAKER]);
    /* "Stylus" finds Stylus Photo too. */
    words_append(arena, &words, span_slice(fields[FAMILY], 0, MIN(fields[FAMILY].size, FAMILY_KEY_LENGTH)));
    if (fields[PREFIX].size > 2)
        words_append(arena, &words, fields[PREFIX]);
    words_append(arena, &words, fields[REST]);
    return words;
}
