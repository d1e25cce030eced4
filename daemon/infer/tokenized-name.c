#include "daemon/infer/tokenized-name.h"

#include "base/text.h"

#define PRODUCT_DIGITS_MIN 2
#define PRODUCT_DIGITS_MAX 7

#define YEAR_MIN 1990
#define YEAR_MAX 2099
#define SHORT_DATE_DIGITS 6

/* "141105" is a date, and so is "2021", unless capitals in front make it a code: "MPI 2021". */
static bool is_date(const Token *number, const Token *previous) {
    if (number->length == SHORT_DATE_DIGITS)
        return true;

    uint32_t value = token_number(number);
    return value >= YEAR_MIN && value <= YEAR_MAX && !previous->capitals;
}

/* Returns whether a number makes one expression with its neighbour, as in "10-15", "2.1" and "720x720". */
static bool is_compound_with(const Token *neighbour, char separator) {
    if (streq(neighbour->text, "x"))
        return true;
    return neighbour->number && (separator == '-' || separator == '.');
}

bool is_product_number(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (!token->number || token->length < PRODUCT_DIGITS_MIN || token->length > PRODUCT_DIGITS_MAX)
        return false;
    if (token->bracketed || is_printer_token(name, i))
        return false;

    const Token *previous = token_at(name->tokens, i - 1);
    const Token *next = token_at(name->tokens, i + 1);
    bool is_quantity = token_is_unit(next) || token_is_percentage(token) || token_as(token, WORD_RESOLUTION);
    bool is_version_or_illuminant = text_in_list(previous->text, "v d"); /* "V100", "D50" */
    if (is_quantity || is_version_or_illuminant || is_date(token, previous))
        return false;

    return !is_compound_with(previous, token->before) && !is_compound_with(next, next->before);
}

const char *range_source(const TokenizedName *name, TokenRange range) {
    return tokens_source(name->arena, name->tokens, range.first, range.end - 1);
}

const char *token_source(const TokenizedName *name, size_t i) {
    return tokens_source(name->arena, name->tokens, i, i);
}
