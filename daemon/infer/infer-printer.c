#include "daemon/infer/infer-printer.h"

#include "base/text.h"
#include "daemon/infer/model-context.h"
#include "daemon/registry/products.h"

/* A maker's name alone makes a model of a number with so many digits: "Kodak 805". */
#define BARE_MODEL_DIGITS_MIN 3
/* With unknown letters in front, fewer digits do: "Citizen CX02". */
#define LETTERED_MODEL_DIGITS_MIN 2
/* A smaller number after a model is more likely a weight than another model. */
#define RELATED_MODEL_NUMBER_MIN 500

/* The models found so far in a name, which has them one after the other. */
typedef struct ModelList {
    InferredPrinter inferred;
    const Token *last_number; /* the number of the last model; NULL before the first */
    ModelContext context;     /* the maker and letters of the last model */
} ModelList;

static bool is_quantity(const Tokens *tokens, size_t i) {
    const Token *next = token_at(tokens, i + 1);

    /* The "G" of "PRO-300_G1" is no unit, because "G1" is a code. */
    if (next->length == 1 && token_is_joined_number(token_at(tokens, i + 2)))
        return false;
    return token_is_unit(next) || token_is_percentage(token_at(tokens, i));
}

static bool could_be_model_number(const ModelContext *context, const Tokens *tokens, size_t i) {
    const Token *number = token_at(tokens, i);
    if (number->length > MODEL_DIGITS_MAX)
        return false;
    if (*number->text == '0' && !context->prefix)
        return false;

    /* No paper weighs a thousand grams, so the "G" of "4000G" is a suffix. */
    bool has_suffix_g = number->length >= LONG_MODEL_DIGITS && streq(token_at(tokens, i + 1)->text, "g");
    return has_suffix_g || !is_quantity(tokens, i);
}

/* The less stands in front of a number, the longer it must be to count as a model's. */
static bool is_model(const ModelContext *context, const Tokens *tokens, size_t i) {
    if (!could_be_model_number(context, tokens, i))
        return false;

    const Token *number = token_at(tokens, i);
    bool is_long = number->length >= LONG_MODEL_DIGITS;
    if (context->series && (context->prefix || is_long || !context->is_maker_abbreviated))
        return true;

    /* An abbreviation may be there by chance, so it needs a long number joined to it: "Can6450". */
    if (context->is_maker_abbreviated)
        return is_long && !context->prefix && token_is_joined(number);

    if (!context->maker)
        return false;
    if (context->family || context->outer_prefix)
        return true;
    return number->length >= (context->prefix ? LETTERED_MODEL_DIGITS_MIN : BARE_MODEL_DIGITS_MIN);
}

/* A model's suffix is a few letters joined to its number that mean nothing else: "2430DL", "PRO-100S". */
static bool is_suffix(const Tokens *tokens, size_t i) {
    const Token *token = token_at(tokens, i);
    if (!token_is_word(token) || !token_is_joined(token) || strlen(token->text) > UNKNOWN_LETTERS_MAX)
        return false;

    /* "V2" is a version, and the "x" of "720x720" is no letter of a model. */
    if (text_in_list(token->text, "v x") && token_at(tokens, i + 1)->number)
        return false;

    return !token_as(token, WORD_INK) && !token_as(token, WORD_PAPER) && !token_as(token, WORD_BRAND) &&
           !token_as(token, WORD_FINISH) && !token_as(token, WORD_SUFFIX);
}

/* Returns the generation that the token names, as in "Pro9000 Mark II", or NULL. "Plus" is also a word of
 * papers, so it counts only if it is written as '+'. */
static const char *generation_of(const Token *token) {
    if (token_as(token, WORD_PAPER) && *token->source != '+')
        return NULL;
    return token_as(token, WORD_SUFFIX);
}

/* Reads the suffix and the generation, if there are any, from *position on, and advances past them. */
static const char *read_model_ending(Arena *arena, const Tokens *tokens, size_t *position) {
    const char *suffix = "";
    if (is_suffix(tokens, *position)) {
        suffix = token_at(tokens, *position)->text;
        (*position)++;
    }

    const char *generation = generation_of(token_at(tokens, *position));
    if (!generation)
        return suffix;

    (*position)++;
    return *suffix ? arena_printf(arena, "%s %s", suffix, generation) : generation;
}

static const char *to_capitals(Arena *arena, const char *text) {
    char *capitals = arena_alloc(arena, strlen(text) + 1, 1);
    if (!capitals)
        return "";

    for (size_t i = 0; text[i]; i++)
        capitals[i] = (char)(is_lower(text[i]) ? text[i] - ('a' - 'A') : text[i]);
    return capitals;
}

static const char *maker_of_model(const ModelContext *context) {
    return text_or(context->maker, value_get_string(context->series, "maker"));
}

/* Returns what is written between the maker and the number: "SC-P", "Stylus Pro ", "CHC-S". */
static const char *format_family_and_letters(Arena *arena, const ModelContext *context, const Token *number) {
    /* A series' own spelling carries its family where that matters. A bare number gets it only if it is a
     * well-known one, and the name gives no family. */
    bool is_known_bare_number = !context->family && series_lists_number(context->series, token_number(number));
    if (context->series && (context->prefix || is_known_bare_number))
        return value_get_string(context->series, "write");

    const char *text = context->prefix ? to_capitals(arena, context->prefix->text) : "";
    if (context->outer_prefix)
        text = arena_printf(arena, "%s-%s", to_capitals(arena, context->outer_prefix->text), text);
    if (context->family)
        text = arena_printf(arena, "%s %s", context->family, text);
    return text;
}

/* Adds the model that has the list's context and the number at this position. */
static void add_model(Arena *arena, ModelList *list, const Tokens *tokens, size_t i) {
    const Token *number = token_at(tokens, i);
    if (!list->last_number)
        list->inferred.first = list->context.first;
    list->last_number = number;

    list->inferred.end = i + 1;
    const char *ending = read_model_ending(arena, tokens, &list->inferred.end);

    const char *letters = format_family_and_letters(arena, &list->context, number);
    const char *model = arena_printf(arena, "%s %s%s%s", maker_of_model(&list->context), letters, number->text,
                                     to_capitals(arena, ending));
    strings_add(arena, &list->inferred.models, model);
}

/* A bare number right after a model is a related model if the series lists it ("P900_700"), or if both are long
 * and end in the same two digits ("P7570-9570"). */
static bool is_related_model(const ModelList *list, const Tokens *tokens, size_t i) {
    const Token *number = token_at(tokens, i);
    if (i != list->inferred.end || number->length < BARE_MODEL_DIGITS_MIN || *number->text == '0')
        return false;
    if (is_quantity(tokens, i) || token_as(number, WORD_RESOLUTION))
        return false;

    uint32_t value = token_number(number);
    bool is_long = number->length >= LONG_MODEL_DIGITS;
    if (series_lists_number(list->context.series, value) && (is_long || value >= RELATED_MODEL_NUMBER_MIN))
        return true;

    bool are_both_long = is_long && list->last_number->length >= LONG_MODEL_DIGITS;
    return are_both_long && value % 100 == token_number(list->last_number) % 100;
}

/* A number with the last model's letters is another model of its series: "SC-P8000_P6000". */
static bool repeats_prefix(const ModelList *list, const ModelContext *context, const Tokens *tokens, size_t i) {
    return context->prefix && list->context.prefix &&
           streq(context->prefix->text, list->context.prefix->text) && !is_quantity(tokens, i);
}

/* Letters that need a maker may be a second series of the last model's maker: "ET-8550_L8180". */
static void inherit_maker(const Vocabulary *vocabulary, const ModelList *list, ModelContext *context,
                          const Token *number) {
    if (context->maker || context->series || !context->prefix)
        return;

    context->maker = maker_of_model(&list->context);
    context->series = find_model_series(vocabulary, context, number);
    if (!context->series)
        context->maker = NULL;
}

/* "Canon MP-101" looks like a printer, but is the code of a paper. */
static bool is_paper_code(Arena *arena, const Vocabulary *vocabulary, const ModelContext *context,
                          const Token *number) {
    if (!context->maker || !context->prefix || context->family || number->before != '-')
        return false;

    const char *key = arena_printf(arena, "%s%s", context->prefix->text, number->text);
    return products_find(arena, vocabulary, context->maker, key).by_code;
}

/* A filler after the models belongs to them, as in "L8050 Series", unless papers have that word too. */
static bool is_trailing_filler(const Token *token) {
    return token_as(token, WORD_FILLER) && !token_as(token, WORD_PAPER);
}

/* Finds the first model in the name, and those that follow it directly. */
static InferredPrinter read_models(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens) {
    ModelList list = {0};

    for (size_t i = 0; i < tokens->count; i++) {
        const Token *number = &tokens->items[i];
        if (!number->number)
            continue;

        ModelContext context = read_model_context(arena, vocabulary, tokens, i);
        if (is_paper_code(arena, vocabulary, &context, number))
            continue;

        if (list.last_number) {
            if (context.first > list.inferred.end)
                break;
            if (repeats_prefix(&list, &context, tokens, i) || is_related_model(&list, tokens, i)) {
                add_model(arena, &list, tokens, i);
                continue;
            }
            inherit_maker(vocabulary, &list, &context, number);
        }

        if (is_model(&context, tokens, i)) {
            list.context = context;
            add_model(arena, &list, tokens, i);
        }
    }

    while (list.last_number && is_trailing_filler(token_at(tokens, list.inferred.end)))
        list.inferred.end++;
    return list.inferred;
}

/* Finds a vendor's shorthand for several models: "Can iPFx400" stands for the iPF6400, iPF8400 and others. */
static InferredPrinter read_shorthand(Arena *arena, const Tokens *tokens) {
    for (size_t i = 0; i < tokens->count; i++) {
        const char *models = token_as(&tokens->items[i], WORD_MODELS);
        if (!models)
            continue;

        size_t first = i;
        while (is_maker_or_family(token_at(tokens, first - 1)))
            first--;
        return (InferredPrinter){.models = strings_split(arena, models, ","), .first = first, .end = i + 1};
    }
    return (InferredPrinter){0};
}

InferredPrinter infer_printer(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens) {
    InferredPrinter inferred = read_shorthand(arena, tokens);
    if (inferred.models.count == 0)
        inferred = read_models(arena, vocabulary, tokens);

    if (inferred.models.count > 0) {
        Tokens first_model = tokenize(arena, vocabulary, inferred.models.items[0]);
        inferred.maker = token_as(token_at(&first_model, 0), WORD_MAKER);
    }
    return inferred;
}
