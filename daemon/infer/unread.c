#include "daemon/infer/unread.h"

#include "base/text.h"
#include "daemon/infer/model-context.h"
#include "daemon/registry/printer-name.h"

#define UNREAD_MODELS_MAX 8
#define UNREAD_MODEL_LETTERS_MAX 4
/* A brand's abbreviation of this length may also be a model's letters, as "FS" is. */
#define AMBIGUOUS_BRAND_MAX 2
#define PAPER_DIGITS_MAX 5

/* Returns whether the token is known to mean something else than a paper. */
static bool is_understood(const Token *token) {
    static const WordKind kinds[] = {WORD_NOISE,  WORD_INK,   WORD_QUALITY, WORD_CONDITION, WORD_FILLER,
                                     WORD_DRIVER, WORD_MAKER, WORD_FAMILY,  WORD_SUFFIX};

    for (size_t i = 0; i < ELEMENTSOF(kinds); i++)
        if (token_as(token, kinds[i]))
            return true;
    return token_is_unit(token);
}

/* A long number may be a model by itself: the 9800 of "9800ABW". */
static bool is_bare_model(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    return is_product_number(name, i) && *token->text != '0' && token->length >= LONG_MODEL_DIGITS &&
           token->length <= MODEL_DIGITS_MAX;
}

static bool may_be_model_letters(const Token *token) {
    if (token->word)
        return token_as(token, WORD_PREFIX) && !token_as(token, WORD_PAPER);
    return token->length <= UNREAD_MODEL_LETTERS_MAX;
}

/* Returns the end of letters and digits that are written as one word: "QW410", "UP-DR150", "CP-D90DW". Returns
 * 0 if no such word starts at `first`. */
static size_t end_of_lettered_model(const TokenizedName *name, size_t first) {
    const Token *letters = token_at(name->tokens, first);
    if (letters->number || token_is_joined(letters) || !may_be_model_letters(letters))
        return 0;

    size_t digits = 0;
    size_t end = first + 1;
    for (; end < name->tokens->count; end++) {
        const Token *token = token_at(name->tokens, end);

        /* A dash may stand only in front of the first number or its letters. */
        bool is_attached = token_is_joined(token) || (token->before == '-' && digits == 0);
        if (!is_attached)
            break;

        if (token->number)
            digits += token->length;
        else if (!may_be_model_letters(token))
            break;
    }

    /* A single digit is enough only after several capitals: "RX1". */
    bool has_several_capitals = letters->capitals && letters->length > 1;
    size_t min_digits = has_several_capitals ? 1 : 2;
    return digits >= min_digits ? end : 0;
}

static bool starts_paper_name(const Token *token) {
    if (is_paper_only_brand(token) && token->length > AMBIGUOUS_BRAND_MAX)
        return true;
    return is_strong_paper_word(token) || token_as(token, WORD_FINISH) || token_as(token, WORD_GENERIC);
}

/* Returns the end of the words that come before the paper's name, whose weak words ("Premium") do not count. */
static size_t end_of_words_before_paper(const Tokens *tokens) {
    size_t end = 0;
    while (end < tokens->count && !starts_paper_name(token_at(tokens, end)))
        end++;

    for (; end > 0; end--) {
        const Token *last = token_at(tokens, end - 1);
        if (!token_as(last, WORD_PAPER) || token_as(last, WORD_SUFFIX))
            break;
    }
    return end;
}

/* A maker, a family or a driver suggests a printer. So does a number that is no quantity or version, if a
 * paper's name follows. */
static bool suggests_printer(const Tokens *tokens, size_t i, bool paper_follows) {
    const Token *token = token_at(tokens, i);
    if (!token->number)
        return token_as(token, WORD_MAKER) || token_as(token, WORD_DRIVER) || token_as(token, WORD_FAMILY);

    bool is_version = streq(token_at(tokens, i - 1)->text, "v");
    return paper_follows && !is_version && !is_understood(token_at(tokens, i + 1));
}

/* Names often begin with the model, whatever its shape: "Star LaserPrinter 8 Glossy", "Epson PictureMate Snap".
 * Returns the end of such a model, or 0. */
static size_t end_of_leading_model(const TokenizedName *name) {
    const Token *first = token_at(name->tokens, 0);
    if (first->number || is_paper_only_brand(first))
        return 0;
    if (name->names_press_condition && !token_as(first, WORD_MAKER))
        return 0;

    size_t end = end_of_words_before_paper(name->tokens);
    if (end <= 1)
        return 0;

    bool paper_follows = end < name->tokens->count;
    for (size_t i = 0; i < end; i++)
        if (suggests_printer(name->tokens, i, paper_follows))
            return end;
    return 0;
}

/* Returns whether the text is equal or near to one of the models that inference has found. */
static bool is_inferred_model(const TokenizedName *name, const char *text) {
    const char *normal = printer_normalize(name->arena, name->vocabulary, text, /* partial= */ false);

    FOREACH (model, &name->printer->models) {
        const char *inferred = printer_normalize(name->arena, name->vocabulary, *model, /* partial= */ false);
        if (printer_compare(normal, inferred).outcome <= OUTCOME_NEAR)
            return true;
    }
    return false;
}

static void add_leading_model(const TokenizedName *name, Strings *models) {
    size_t end = end_of_leading_model(name);
    if (end == 0)
        return;

    const char *model = range_source(name, (TokenRange){0, end});
    if (!is_inferred_model(name, model))
        LIST_PUSH(name->arena, models, model);

    /* A model without a number may end in a word that papers have too: "PictureMate Deluxe". */
    bool has_number = strpbrk(model, "0123456789");
    if (!has_number && token_as(token_at(name->tokens, end), WORD_WEAK))
        LIST_PUSH(name->arena, models, range_source(name, (TokenRange){0, end + 1}));
}

static void add_model_like_words(const TokenizedName *name, Strings *models) {
    size_t first = 0;

    while (first < name->tokens->count && models->count < UNREAD_MODELS_MAX) {
        size_t end = is_bare_model(name, first) ? first + 1 : end_of_lettered_model(name, first);
        if (end == 0) {
            first++;
            continue;
        }

        strings_add(name->arena, models, range_source(name, (TokenRange){first, end}));
        first = end;
    }
}

Strings unread_printers(const TokenizedName *name) {
    Strings models = {0};

    add_leading_model(name, &models);
    if (!name->names_press_condition && !names_printer(name))
        add_model_like_words(name, &models);
    return models;
}

/* A number counts only beside a printer or after another such word, as the 12 of "Stock 12" does. */
static bool may_name_paper(const TokenizedName *name, size_t i, bool follows_paper_word) {
    const Token *token = token_at(name->tokens, i);
    if (!token->number)
        return token->length > 1 && !is_printer_token(name, i) && !is_understood(token);

    if (!follows_paper_word && !names_printer(name))
        return false;
    return is_product_number(name, i) && *token->text != '0' && token->length <= PAPER_DIGITS_MAX;
}

const char *unread_paper(const TokenizedName *name) {
    if (name->names_press_condition)
        return NULL;

    Strings words = {0};
    for (size_t i = 0; i < name->tokens->count; i++)
        if (may_name_paper(name, i, /* follows_paper_word= */ words.count > 0))
            LIST_PUSH(name->arena, &words, token_source(name, i));

    if (words.count == 0)
        return NULL;
    return strings_join(name->arena, &words, " ");
}
