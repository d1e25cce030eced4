#include "daemon/infer/infer-printer.h"

#include "base/text.h"
#include "daemon/registry/products.h"

/* What stands in front of a number that may be a model's. */
typedef struct ModelContext {
    const char *maker, *family;
    const Token *prefix, *infix; /* "S" and "CHC" of "CHC-S1245" */
    const Value *series;         /* the row of the registry's models that it belongs to */
    bool abbreviated;
    bool in_paper_name; /* the prefix is joined to a paper's word: "UltraPro" */
    size_t first;
} ModelContext;

static bool has_unit(const Tokens *tokens, size_t i) {
    const Token *next = token_at(tokens, i + 1), *after = token_at(tokens, i + 2);
    /* "G1" is a code. */
    if (next->length == 1 && after->number && !after->before)
        return false;
    return token_as(next, WORD_RESOLUTION_UNIT) || token_as(next, WORD_WEIGHT_UNIT) ||
           token_as(next, WORD_OTHER_UNIT) || token_at(tokens, i)->source[token_at(tokens, i)->length] == '%';
}

static bool is_listed(const Value *series, uint32_t number) {
    VALUE_FOREACH (item, value_get(series, "numbers"))
        if (value_as_integer(item->value) == number)
            return true;
    return false;
}

static bool has_digits_of(const Value *series, const Token *number) {
    const Value *digits = value_get(series, "digits");
    int64_t length = (int64_t)number->length;
    return length >= value_as_integer(value_at(digits, 0)) && length <= value_as_integer(value_at(digits, 1));
}

/* Without a maker in front, only well-known shapes count: "P900" and "iPF6400", but not "Pro 300". */
static bool stands_alone(const Value *series, const ModelContext *context, const Token *number) {
    if (value_get_integer(series, "needs_maker"))
        return false;
    bool listed = is_listed(series, token_number(number)), joined = !number->before || number->before == '-';
    if (!context->prefix)
        return listed && number->before;
    if (token_as(context->prefix, WORD_PAPER))
        return (listed || (number->length == 4 && !value_get(series, "numbers"))) &&
               (number->length == 4 || (joined && !context->in_paper_name));
    /* Two letters or more tell enough to stand apart: "XP_960". */
    return (joined || (context->prefix->length >= 2 && context->prefix->before)) &&
           (context->prefix->before || listed || context->prefix->length >= 3) &&
           (listed || !value_get(series, "numbers") || (number->length >= 4 && *context->prefix->text == 'p'));
}

static const Value *find_series(const Vocabulary *vocabulary, const ModelContext *context,
                                const Token *number) {
    VALUE_FOREACH (row, vocabulary->models) {
        if (!streq(value_get_string(row->value, "prefix"), context->prefix ? context->prefix->text : "") ||
            !has_digits_of(row->value, number))
            continue;
        if (value_get_integer(row->value, "only_listed") && !is_listed(row->value, token_number(number)))
            continue;
        if (context->maker ? streq(context->maker, value_get_string(row->value, "maker"))
                           : stands_alone(row->value, context, number))
            return row->value;
    }
    return NULL;
}

static bool tells_origin(const Token *token) {
    return token_as(token, WORD_MAKER) || token_as(token, WORD_FAMILY) ||
           token_as(token, WORD_MAKER_ABBREVIATION);
}

static bool is_infix(const Token *token, const Token *prefix) {
    return token_is_word(token) && strlen(token->text) <= 3 && !token_as(token, WORD_INK) &&
           !token_as(token, WORD_BRAND) && (prefix->before == '-' || !token->word);
}

static void settle_series(const Vocabulary *vocabulary, ModelContext *context, const Token *number) {
    const Value *of_infix =
        context->infix ? find_series(vocabulary, &(ModelContext){.prefix = context->infix}, number) : NULL;
    context->series = find_series(vocabulary, context, number);
    if (!context->maker && of_infix && context->prefix->before == '-')
        context->maker = value_get_string(of_infix, "maker");
    if (context->infix && context->maker && (!context->series || context->prefix->before == '-'))
        context->series = NULL;
    else if (context->infix) {
        context->infix = NULL;
        context->first += !context->maker;
    }
}

static ModelContext read_model_context(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens,
                                       size_t number) {
    ModelContext context = {.first = number};
    const Token *token = token_at(tokens, number - 1);
    /* After a maker's name, Kyocera's "FS" is no brand, Canon's "E" no maker and Sony's "UP" no paper. */
    bool other_sense = token_as(token_at(tokens, number - 2), WORD_MAKER)
                           ? token_as(token, WORD_MAKER) || token_as(token, WORD_FAMILY)
                           : tells_origin(token) || token_as(token, WORD_BRAND) ||
                                 (token_as(token, WORD_PAPER) && !token_as(token, WORD_PREFIX));
    bool short_code = strlen(token->text) <= 3 && !token_as(token, WORD_NOISE) && !token_as(token, WORD_INK) &&
                      !token_as(token, WORD_FINISH) && !token_as(token, WORD_COMMON);
    if (token_is_word(token) && !other_sense && (token_as(token, WORD_PREFIX) || short_code)) {
        context.prefix = token;
        context.in_paper_name = !token->before && token_as(token_at(tokens, number - 2), WORD_PAPER);
        context.first--;
    }
    for (size_t i = context.first; i-- > 0;) {
        token = token_at(tokens, i);
        const char *family = token_as(token, WORD_FAMILY), *maker = token_as(token, WORD_MAKER);
        if (family && !context.abbreviated) {
            context.maker = arena_strndup(arena, family, strcspn(family, "/"));
            context.family = strchr(family, '/') ? strchr(family, '/') + 1 : family;
        } else if (maker && (!context.maker || streq(maker, context.maker)))
            context.maker = maker;
        else if (token_as(token, WORD_MAKER_ABBREVIATION) && !context.maker) {
            context.maker = token_as(token, WORD_MAKER_ABBREVIATION);
            context.abbreviated = true;
        } else if (context.prefix && i + 2 == number && is_infix(token, context.prefix))
            context.infix = token;
        else if (token_as(token, WORD_FILLER) ||
                 (token_as(token, WORD_VOID) && token_as(token + 1, WORD_FILLER)) ||
                 (token_as(token, WORD_PREFIX) && token_as(token_at(tokens, i - 1), WORD_MAKER)))
            continue;
        else
            break;
        context.first = i;
    }
    settle_series(vocabulary, &context, token_at(tokens, number));
    return context;
}

static bool is_model(const ModelContext *context, const Tokens *tokens, size_t i) {
    const Token *number = token_at(tokens, i);
    bool joined_g = streq(token_at(tokens, i + 1)->text, "g") && number->length >= 4;
    if ((has_unit(tokens, i) && !joined_g) || number->length > 5 || (*number->text == '0' && !context->prefix))
        return false;
    if (context->series && (context->prefix || !context->abbreviated || number->length >= 4))
        return true;
    if (context->abbreviated)
        return !context->prefix && !number->before && number->length >= 4;
    return context->maker && (number->length >= 3 || context->family || context->infix ||
                              (context->prefix && number->length >= 2));
}

/* "2430DL", "PRO-100S", "Pro9000 Mark II" */
static size_t read_suffix(Arena *arena, const Tokens *tokens, size_t number, const char **ret) {
    const Token *token = token_at(tokens, number + 1);
    /* "V2" is a version, and "x" in "720x720" no letter of a model. */
    bool counts = text_in_list(token->text, "v x") && token_at(tokens, number + 2)->number;
    bool letters = token_is_word(token) && !token->before && strlen(token->text) <= 3 && !counts &&
                   !token_as(token, WORD_INK) && !token_as(token, WORD_PAPER) && !token_as(token, WORD_BRAND) &&
                   !token_as(token, WORD_FINISH) && !token_as(token, WORD_SUFFIX);
    const Token *next = token_at(tokens, number + 1 + letters);
    const char *generation =
        token_as(next, WORD_PAPER) && *next->source != '+' ? NULL : token_as(next, WORD_SUFFIX);
    *ret = arena_printf(arena, "%s%s%s", letters ? token->text : "", letters && generation ? " " : "",
                        text_or(generation, ""));
    return number + 1 + letters + (generation != NULL);
}

static const char *capitals(Arena *arena, const char *text) {
    char *upper = arena_alloc(arena, strlen(text) + 1, 1);
    for (size_t i = 0; upper && text[i]; i++)
        upper[i] = (char)(is_lower(text[i]) ? text[i] - ('a' - 'A') : text[i]);
    return text_or(upper, "");
}

static const char *write_model(Arena *arena, const ModelContext *context, const Token *number,
                               const char *suffix) {
    const char *maker = text_or(context->maker, value_get_string(context->series, "maker")), *letters;
    bool series_fits =
        context->series &&
        (context->prefix || (!context->family && is_listed(context->series, token_number(number))));
    /* A series' own spelling carries its family where that matters. */
    if (series_fits)
        letters = value_get_string(context->series, "write");
    else
        letters =
            arena_printf(arena, "%s%s%s%s%s", text_or(context->family, ""), context->family ? " " : "",
                         context->infix ? capitals(arena, context->infix->text) : "", context->infix ? "-" : "",
                         context->prefix ? capitals(arena, context->prefix->text) : "");
    return arena_printf(arena, "%s %s%s%s", maker, letters, number->text, capitals(arena, suffix));
}

/* A bare number after a model is a sister model if it looks like one: "P7570-9570", "P900_700". */
static bool is_sister(const ModelContext *context, const Token *model, const Tokens *tokens, size_t i) {
    const Token *number = token_at(tokens, i);
    if (!number->number || has_unit(tokens, i) || token_as(number, WORD_RESOLUTION) || *number->text == '0' ||
        number->length < 3)
        return false;
    if (is_listed(context->series, token_number(number)) && (number->length > 3 || token_number(number) >= 500))
        return true;
    return number->length >= 4 && model->length >= 4 && token_number(number) % 100 == token_number(model) % 100;
}

static InferredPrinter read_shorthand(Arena *arena, const Tokens *tokens) {
    for (size_t i = 0; i < tokens->count; i++) {
        size_t first = i;
        const char *models = token_as(&tokens->items[i], WORD_MODELS);
        if (!models)
            continue;
        while (tells_origin(token_at(tokens, first - 1)))
            first--;
        return (InferredPrinter){.models = strings_split(arena, models, ","), .first = first, .end = i + 1};
    }
    return (InferredPrinter){0};
}

/* "Canon MP-101" */
static bool is_paper_code(Arena *arena, const Vocabulary *vocabulary, const ModelContext *context,
                          const Token *number) {
    return context->maker && context->prefix && !context->family && number->before == '-' &&
           products_find(arena, vocabulary, context->maker,
                         arena_printf(arena, "%s%s", context->prefix->text, number->text))
               .by_code;
}

static InferredPrinter read_models(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens) {
    InferredPrinter inferred = {0};
    const Token *model = NULL;
    ModelContext context = {0};
    for (size_t i = 0; i < tokens->count; i++) {
        const char *suffix;
        if (!tokens->items[i].number)
            continue;
        ModelContext next = read_model_context(arena, vocabulary, tokens, i);
        if (is_paper_code(arena, vocabulary, &next, &tokens->items[i]))
            continue;
        if (model && next.first > inferred.end)
            break;
        /* A second series of the same maker: "ET-8550_L8180". */
        if (model && !next.maker && !next.series && next.prefix) {
            next.maker = text_or(context.maker, value_get_string(context.series, "maker"));
            next.series = find_series(vocabulary, &next, &tokens->items[i]);
            next.maker = next.series ? next.maker : NULL;
        }
        bool repeats_letters = model && next.prefix && context.prefix &&
                               streq(next.prefix->text, context.prefix->text) && !has_unit(tokens, i);
        if (!repeats_letters && !(model && i == inferred.end && is_sister(&context, model, tokens, i))) {
            if (!is_model(&next, tokens, i))
                continue;
            context = next;
        }
        if (!model)
            inferred.first = next.first;
        model = &tokens->items[i];
        inferred.end = read_suffix(arena, tokens, i, &suffix);
        strings_add(arena, &inferred.models, write_model(arena, &context, model, suffix));
    }
    while (model && token_as(token_at(tokens, inferred.end), WORD_FILLER) &&
           !token_as(token_at(tokens, inferred.end), WORD_PAPER))
        inferred.end++;
    return inferred;
}

InferredPrinter infer_printer(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens) {
    InferredPrinter inferred = read_shorthand(arena, tokens);
    if (inferred.models.count == 0)
        inferred = read_models(arena, vocabulary, tokens);
    if (inferred.models.count > 0) {
        Tokens model = tokenize(arena, vocabulary, inferred.models.items[0]);
        inferred.maker = token_as(token_at(&model, 0), WORD_MAKER);
    }
    return inferred;
}
