#include "daemon/infer/unread.h"

#include "base/text.h"
#include "daemon/registry/printer-name.h"

#define MODELS_MAX 8
#define MODEL_LETTERS_MAX 4

static bool is_understood(const Token *token) {
    static const WordKind kinds[] = {WORD_NOISE,  WORD_INK,   WORD_QUALITY, WORD_CONDITION, WORD_FILLER,
                                     WORD_DRIVER, WORD_MAKER, WORD_FAMILY,  WORD_SUFFIX};
    for (size_t i = 0; i < ELEMENTSOF(kinds); i++)
        if (token_as(token, kinds[i]))
            return true;
    return token_is_unit(token);
}

static bool is_bare_model(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    return is_product_number(name, i) && *token->text != '0' && (token->length == 4 || token->length == 5);
}

/* The end of letters and digits that are written as one: "QW410", "UP-DR150", "CP-D90DW". 0 if there are none.
 */
static size_t end_of_model(const TokenizedName *name, size_t first) {
    size_t end = first, digits = 0;
    for (const Token *token; (token = token_at(name->tokens, end))->length > 0; end++) {
        if (end > first && token->before && (token->before != '-' || digits > 0))
            break;
        bool letters = token->word ? token_as(token, WORD_PREFIX) && !token_as(token, WORD_PAPER)
                                   : token->length <= MODEL_LETTERS_MAX;
        if (token->number ? end == first : !letters)
            break;
        digits += token->number ? token->length : 0;
    }
    return digits >= 2 || (digits > 0 && token_at(name->tokens, first)->capitals && end > first + 1 &&
                           token_at(name->tokens, first)->length >= 2)
               ? end
               : 0;
}

static bool ends_model(const Token *token) {
    return token_as(token, WORD_FINISH) || token_as(token, WORD_GENERIC) ||
           (token_as(token, WORD_BRAND) && !token_as(token, WORD_MAKER) && token->length > 2) ||
           (token_as(token, WORD_PAPER) && !token_as(token, WORD_WEAK));
}

/* Names often begin with the model, whatever its shape: "Star LaserPrinter 8", "Epson PictureMate Snap". */
static size_t end_of_leading_model(const TokenizedName *name) {
    const Token *first = token_at(name->tokens, 0);
    bool telling = false;
    size_t end = 0;
    if (first->number || (token_as(first, WORD_BRAND) && !token_as(first, WORD_MAKER)) ||
        (name->names_press_condition && !token_as(first, WORD_MAKER)))
        return 0;
    while (end < name->tokens->count && !ends_model(token_at(name->tokens, end)))
        end++;
    while (token_as(token_at(name->tokens, end - 1), WORD_PAPER) &&
           !token_as(token_at(name->tokens, end - 1), WORD_SUFFIX))
        end--;
    for (size_t i = 0; i < end; i++) {
        const Token *token = token_at(name->tokens, i);
        telling |= token->number ? end < name->tokens->count && !is_understood(token_at(name->tokens, i + 1)) &&
                                       !streq(token[-1].text, "v")
                                 : token_as(token, WORD_MAKER) || token_as(token, WORD_DRIVER) ||
                                       token_as(token, WORD_FAMILY);
    }
    return telling && end > 1 ? end : 0;
}

static bool is_read(const TokenizedName *name, const char *text) {
    const char *normal = printer_normalize(name->arena, name->vocabulary, text, /* partial= */ false);
    FOREACH (model, &name->printer->models)
        if (printer_compare(normal,
                            printer_normalize(name->arena, name->vocabulary, *model, /* partial= */ false))
                .outcome <= OUTCOME_NEAR)
            return true;
    return false;
}

Strings unread_printers(const TokenizedName *name) {
    Strings models = {0};
    size_t lead = end_of_leading_model(name);
    const char *leading = lead > 0 ? tokens_source(name->arena, name->tokens, 0, lead - 1) : NULL;
    if (leading && !is_read(name, leading))
        LIST_PUSH(name->arena, &models, leading);
    /* "PictureMate Deluxe" ends in a word that papers have too. */
    if (leading && !strpbrk(leading, "0123456789") && token_as(token_at(name->tokens, lead), WORD_WEAK))
        LIST_PUSH(name->arena, &models, tokens_source(name->arena, name->tokens, 0, lead));
    if (name->names_press_condition || name->printer->models.count > 0)
        return models;
    for (size_t i = 0; i < name->tokens->count && models.count < MODELS_MAX; i++) {
        size_t end = is_bare_model(name, i)              ? i + 1
                     : token_at(name->tokens, i)->before ? end_of_model(name, i)
                                                         : 0;
        if (end == 0)
            continue;
        strings_add(name->arena, &models, tokens_source(name->arena, name->tokens, i, end - 1));
        i = end - 1;
    }
    return models;
}

const char *unread_paper(const TokenizedName *name) {
    Strings words = {0};
    for (size_t i = 0; i < name->tokens->count && !name->names_press_condition; i++) {
        const Token *token = token_at(name->tokens, i);
        bool in_context = name->printer->models.count > 0 || words.count > 0;
        if (token->number
                ? in_context && is_product_number(name, i) && *token->text != '0' && token->length <= 5
                : token->length > 1 && !is_printer_token(name, i) && !is_understood(token))
            LIST_PUSH(name->arena, &words, tokens_source(name->arena, name->tokens, i, i));
    }
    return words.count > 0 ? strings_join(name->arena, &words, " ") : NULL;
}
