#include "daemon/infer/model-context.h"

#include "base/text.h"

/* A prefix of this length is recognised with a separator before its number: "XP_960". */
#define SEPARATE_PREFIX_MIN 2
/* A prefix of this length is recognised when it is joined to an earlier word: "BarytaiPF6400". */
#define EMBEDDED_PREFIX_MIN 3

bool series_lists_number(const Value *series, uint32_t number) {
    VALUE_FOREACH (item, value_get(series, "numbers"))
        if (value_as_integer(item->value) == number)
            return true;
    return false;
}

bool is_maker_or_family(const Token *token) {
    return token_as(token, WORD_MAKER) || token_as(token, WORD_FAMILY) ||
           token_as(token, WORD_MAKER_ABBREVIATION);
}

static bool series_allows_number(const Value *series, const Token *number) {
    const Value *digits = value_get(series, "digits");
    int64_t length = (int64_t)number->length;
    if (length < value_as_integer(value_at(digits, 0)) || length > value_as_integer(value_at(digits, 1)))
        return false;

    return !value_get_integer(series, "only_listed") || series_lists_number(series, token_number(number));
}

static bool is_joined_or_hyphenated(const Token *token) {
    return token_is_joined(token) || token->before == '-';
}

/* "Pro" is also a word of papers, where a weight may follow it. So "Pro 1000" and "PRO-300" are printers, but
 * "Pro 300" and "UltraPro300" are not. */
static bool is_model_despite_paper_word(const Value *series, const ModelContext *context, const Token *number) {
    bool is_listed = series_lists_number(series, token_number(number));
    if (number->length == LONG_MODEL_DIGITS)
        return is_listed || !value_get(series, "numbers");

    return is_listed && is_joined_or_hyphenated(number) && !context->is_prefix_in_paper_name;
}

/* Without a maker in front, only well-known shapes count, such as "P900", "iPF6400" and "3880". */
static bool is_model_without_maker(const Value *series, const ModelContext *context, const Token *number) {
    const Token *prefix = context->prefix;
    if (value_get_integer(series, "needs_maker"))
        return false;
    if (prefix && token_as(prefix, WORD_PAPER))
        return is_model_despite_paper_word(series, context, number);

    bool is_listed = series_lists_number(series, token_number(number));
    if (!prefix)
        return is_listed && !token_is_joined(number);

    bool may_stand_apart = prefix->length >= SEPARATE_PREFIX_MIN && !token_is_joined(prefix);
    if (!is_joined_or_hyphenated(number) && !may_stand_apart)
        return false;
    if (is_listed)
        return true;

    /* One or two letters at the end of another word are there by chance. */
    if (token_is_joined(prefix) && prefix->length < EMBEDDED_PREFIX_MIN)
        return false;

    /* Epson's long numbers, as in "P9000", are too many for the registry to list. */
    bool is_long_p_model = number->length >= LONG_MODEL_DIGITS && *prefix->text == 'p';
    return is_long_p_model || !value_get(series, "numbers");
}

const Value *find_model_series(const Vocabulary *vocabulary, const ModelContext *context, const Token *number) {
    const char *prefix = context->prefix ? context->prefix->text : "";

    VALUE_FOREACH (row, vocabulary->models) {
        const Value *series = row->value;
        if (!streq(value_get_string(series, "prefix"), prefix) || !series_allows_number(series, number))
            continue;

        if (streq(context->maker, value_get_string(series, "maker")))
            return series;
        if (!context->maker && is_model_without_maker(series, context, number))
            return series;
    }
    return NULL;
}

/* Returns whether the word in front of a number means something else than a model's letters. After a maker's
 * name few words do: Kyocera's "FS" is no brand, Canon's "E" no maker and Sony's "UP" no paper. */
static bool has_other_meaning(const Token *word, const Token *previous) {
    if (token_as(previous, WORD_MAKER))
        return token_as(word, WORD_MAKER) || token_as(word, WORD_FAMILY);

    bool is_only_paper_word = token_as(word, WORD_PAPER) && !token_as(word, WORD_PREFIX);
    return is_only_paper_word || is_maker_or_family(word) || token_as(word, WORD_BRAND);
}

/* A model's letters are those of a known series ("iPF"), or a few that mean nothing else ("LBP"). */
static bool is_prefix(const Token *word, const Token *previous) {
    if (!token_is_word(word) || has_other_meaning(word, previous))
        return false;
    if (token_as(word, WORD_PREFIX))
        return true;

    return strlen(word->text) <= UNKNOWN_LETTERS_MAX && !token_as(word, WORD_NOISE) &&
           !token_as(word, WORD_INK) && !token_as(word, WORD_FINISH) && !token_as(word, WORD_COMMON);
}

/* A second group of letters is unknown, or tied to the prefix by a dash: the "EW" of "EW-M873T". */
static bool is_outer_prefix(const Token *word, const Token *prefix) {
    if (!token_is_word(word) || strlen(word->text) > UNKNOWN_LETTERS_MAX)
        return false;
    if (token_as(word, WORD_INK) || token_as(word, WORD_BRAND))
        return false;
    return prefix->before == '-' || !word->word;
}

/* Returns whether the token names a maker or a family that can be added to the context, and adds it if so. */
static bool read_maker_or_family(Arena *arena, ModelContext *context, const Token *token) {
    const char *family = token_as(token, WORD_FAMILY);
    if (family && !context->is_maker_abbreviated) {
        context->maker = maker_of_family(arena, family);
        context->family = family_without_maker(family);
        return true;
    }

    const char *maker = token_as(token, WORD_MAKER);
    if (maker && (!context->maker || streq(maker, context->maker))) {
        context->maker = maker;
        return true;
    }

    const char *abbreviated_maker = token_as(token, WORD_MAKER_ABBREVIATION);
    if (abbreviated_maker && !context->maker) {
        context->maker = abbreviated_maker;
        context->is_maker_abbreviated = true;
        return true;
    }
    return false;
}

/* Some words may stand between a maker and its model: "KODAK Photo Printer 6800", "Epson SP R2400". */
static bool may_separate_maker_from_model(const Tokens *tokens, size_t i) {
    const Token *token = token_at(tokens, i);
    if (token_as(token, WORD_FILLER))
        return true;
    if (token_as(token, WORD_VOID) && token_as(token_at(tokens, i + 1), WORD_FILLER))
        return true;
    return token_as(token, WORD_PREFIX) && token_as(token_at(tokens, i - 1), WORD_MAKER);
}

/* Decides whether the outer prefix belongs to the model. It does in "SHINKO CHC-S1245", which is then of no
 * known series. It does not in "xy P900", which has no maker, nor in "Epson xy P900", which has a series. */
static void resolve_outer_prefix(const Vocabulary *vocabulary, ModelContext *context, const Token *number) {
    bool is_hyphenated = context->prefix->before == '-';

    /* The outer prefix may tell the maker: "EW-M873T" is Epson's, as "EW-873" would be. */
    if (is_hyphenated && !context->maker) {
        const Value *series =
            find_model_series(vocabulary, &(ModelContext){.prefix = context->outer_prefix}, number);
        context->maker = value_get_string(series, "maker");
    }

    if (context->maker && (is_hyphenated || !context->series)) {
        context->series = NULL;
        return;
    }

    context->outer_prefix = NULL;
    if (!context->maker)
        context->first++;
}

ModelContext read_model_context(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens,
                                size_t number_position) {
    ModelContext context = {.first = number_position};

    const Token *word = token_at(tokens, number_position - 1);
    const Token *previous = token_at(tokens, number_position - 2);
    if (is_prefix(word, previous)) {
        context.prefix = word;
        context.is_prefix_in_paper_name = token_is_joined(word) && token_as(previous, WORD_PAPER);
        context.first--;
    }

    for (size_t i = context.first; i-- > 0;) {
        const Token *token = token_at(tokens, i);
        bool precedes_prefix = context.prefix && i + 2 == number_position;

        if (read_maker_or_family(arena, &context, token)) {
            context.first = i;
        } else if (precedes_prefix && is_outer_prefix(token, context.prefix)) {
            context.outer_prefix = token;
            context.first = i;
        } else if (!may_separate_maker_from_model(tokens, i)) {
            break;
        }
    }

    const Token *number = token_at(tokens, number_position);
    context.series = find_model_series(vocabulary, &context, number);
    if (context.outer_prefix)
        resolve_outer_prefix(vocabulary, &context, number);
    return context;
}
