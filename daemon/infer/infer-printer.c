#include "daemon/infer/infer-printer.h"

#include "base/text.h"
#include "daemon/infer/model-context.h"
#include "daemon/registry/products.h"

static bool has_unit(const Tokens *tokens, size_t i) {
    const Token *next = token_at(tokens, i + 1), *after = token_at(tokens, i + 2);
    /* "G1" is a code. */
    if (next->length == 1 && after->number && !after->before)
        return false;
    return token_as(next, WORD_RESOLUTION_UNIT) || token_as(next, WORD_WEIGHT_UNIT) ||
           token_as(next, WORD_OTHER_UNIT) || token_at(tokens, i)->source[token_at(tokens, i)->length] == '%';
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
        (context->prefix || (!context->family && series_lists_number(context->series, token_number(number))));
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
    if (series_lists_number(context->series, token_number(number)) &&
        (number->length > 3 || token_number(number) >= 500))
        return true;
    return number->length >= 4 && model->length >= 4 && token_number(number) % 100 == token_number(model) % 100;
}

static InferredPrinter read_shorthand(Arena *arena, const Tokens *tokens) {
    for (size_t i = 0; i < tokens->count; i++) {
        size_t first = i;
        const char *models = token_as(&tokens->items[i], WORD_MODELS);
        if (!models)
            continue;
        while (is_maker_or_family(token_at(tokens, first - 1)))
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
            next.series = find_model_series(vocabulary, &next, &tokens->items[i]);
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
