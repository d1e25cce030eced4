#include "daemon/infer/infer-product.h"

#include "base/text.h"
#include "daemon/registry/paper-word.h"

#define MENTION_TOKENS_MAX 9
#define SHORT_CODE_MAX 2

/* A code must be a whole word, but may have the printer joined in front and a number after it: the quality in
 * "MP2", the weight in "pmk310". */
static bool is_whole_code(const TokenizedName *name, TokenRange range) {
    const Token *first = token_at(name->tokens, range.first);
    const Token *next = token_at(name->tokens, range.end);

    bool starts_word = !token_is_joined(first) || is_printer_token(name, range.first - 1);
    bool ends_word = !token_is_joined(next) || next->number;
    if (!starts_word || !ends_word)
        return false;

    /* Two letters count only in capitals, and at the name's end or in front of one character: "PT1". */
    bool is_short = range_length(range) == 1 && strlen(first->text) <= SHORT_CODE_MAX;
    return !is_short || (first->capitals && next->length <= 1);
}

static ProductMention longest_mention_at(const TokenizedName *name, const char *brand, size_t first) {
    ProductMention longest = {0};
    const char *key = "";

    for (size_t last = first; last < MIN(name->tokens->count, first + MENTION_TOKENS_MAX); last++) {
        if (is_printer_token(name, last) || token_as(token_at(name->tokens, last), WORD_BRAND))
            break;

        const char *key_of_last = paper_words_key(name->arena, name->tokens, last, last + 1);
        key = arena_printf(name->arena, "%s%s", key, key_of_last);
        ProductMatch match = products_find(name->arena, name->vocabulary, brand, key);
        if (!match.product)
            continue;

        TokenRange range = {first, last + 1};
        bool is_credible = match.by_code ? is_whole_code(name, range) : brand != NULL;
        if (is_credible)
            longest = (ProductMention){.product = match.product, .range = range, .by_code = match.by_code};
    }
    return longest;
}

ProductMention find_product_mention(const TokenizedName *name, const char *brand, size_t from) {
    for (size_t first = from; first < name->tokens->count; first++) {
        ProductMention mention = longest_mention_at(name, brand, first);
        if (mention.product)
            return mention;
    }
    return (ProductMention){0};
}
