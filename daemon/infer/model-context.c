#include "daemon/infer/model-context.h"

#include "base/text.h"

bool series_lists_number(const Value *series, uint32_t number) {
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
    bool listed = series_lists_number(series, token_number(number)),
         joined = !number->before || number->before == '-';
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

const Value *find_model_series(const Vocabulary *vocabulary, const ModelContext *context, const Token *number) {
    VALUE_FOREACH (row, vocabulary->models) {
        if (!streq(value_get_string(row->value, "prefix"), context->prefix ? context->prefix->text : "") ||
            !has_digits_of(row->value, number))
            continue;
        if (value_get_integer(row->value, "only_listed") &&
            !series_lists_number(row->value, token_number(number)))
            continue;
        if (context->maker ? streq(context->maker, value_get_string(row->value, "maker"))
                           : stands_alone(row->value, context, number))
            return row->value;
    }
    return NULL;
}

bool is_maker_or_family(const Token *token) {
    return token_as(token, WORD_MAKER) || token_as(token, WORD_FAMILY) ||
           token_as(token, WORD_MAKER_ABBREVIATION);
}

static bool is_infix(const Token *token, const Token *prefix) {
    return token_is_word(token) && strlen(token->text) <= 3 && !token_as(token, WORD_INK) &&
           !token_as(token, WORD_BRAND) && (prefix->before == '-' || !token->word);
}

static void settle_series(const Vocabulary *vocabulary, ModelContext *context, const Token *number) {
    const Value *of_infix =
        context->infix ? find_model_series(vocabulary, &(ModelContext){.prefix = context->infix}, number)
                       : NULL;
    context->series = find_model_series(vocabulary, context, number);
    if (!context->maker && of_infix && context->prefix->before == '-')
        context->maker = value_get_string(of_infix, "maker");
    if (context->infix && context->maker && (!context->series || context->prefix->before == '-'))
        context->series = NULL;
    else if (context->infix) {
        context->infix = NULL;
        context->first += !context->maker;
    }
}

ModelContext read_model_context(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens,
                                size_t number) {
    ModelContext context = {.first = number};
    const Token *token = token_at(tokens, number - 1);
    /* After a maker's name, Kyocera's "FS" is no brand, Canon's "E" no maker and Sony's "UP" no paper. */
    bool other_sense = token_as(token_at(tokens, number - 2), WORD_MAKER)
                           ? token_as(token, WORD_MAKER) || token_as(token, WORD_FAMILY)
                           : is_maker_or_family(token) || token_as(token, WORD_BRAND) ||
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
