#include "daemon/infer/tokenized-name.h"

#include "base/text.h"

#define DIGITS_MAX 7

/* As in "10-15", "2.1" and "720x720". */
static bool goes_with(const Token *token, const Token *neighbour, char separator) {
    return streq(neighbour->text, "x") ||
           (token->number && neighbour->number && (separator == '-' || separator == '.'));
}

bool is_product_number(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i), *previous = token_at(name->tokens, i - 1),
                *next = token_at(name->tokens, i + 1);
    uint32_t number = token_number(token);
    bool date = (number >= 1990 && number < 2100 && !previous->capitals) || token->length == 6;
    return token->number && token->length >= 2 && token->length <= DIGITS_MAX && !date && !token->bracketed &&
           !is_printer_token(name, i) && !token_as(token, WORD_RESOLUTION) && !token_is_unit(next) &&
           token->source[token->length] != '%' && !text_in_list(previous->text, "v d") &&
           !goes_with(token, previous, token->before) && !goes_with(token, next, next->before);
}
