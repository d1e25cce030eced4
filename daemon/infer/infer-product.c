#include "daemon/infer/infer-product.h"

#include "base/text.h"
#include "daemon/registry/paper-word.h"

#define MENTION_TOKENS_MAX 9

/* A code is a whole word, but for a number after it: the quality in "MP2", the weight in "pmk310". */
static bool is_whole_code(const TokenizedName *name, TokenRange range) {
    const Token *first = token_at(name->tokens, range.first), *next = token_at(name->tokens, range.end);
    bool short_one = range.end == range.first + 1 && strlen(first->text) <= 2;
    return (first->before || is_printer_token(name, range.first - 1)) && (next->before || next->number) &&
           (!short_one || (first->capitals && next->length <= 1));
}

static ProductMention mention_at(const TokenizedName *name, const char *brand, size_t first) {
    ProductMention longest = {0};
    const char *key = "";
    for (size_t end = first + 1;
         end <= MIN(name->tokens->count, first + MENTION_TOKENS_MAX) && !is_printer_token(name, end - 1);
         end++) {
        if (token_as(token_at(name->tokens, end - 1), WORD_BRAND))
            break;
        key = arena_printf(name->arena, "%s%s", key, paper_words_key(name->arena, name->tokens, end - 1, end));
        ProductMatch match = products_find(name->arena, name->vocabulary, brand, key);
        TokenRange range = {first, end};
        if (match.product && (match.by_code ? is_whole_code(name, range) : brand != NULL))
            longest = (ProductMention){match.product, range, match.by_code};
    }
    return longest;
}

ProductMention find_product_mention(const TokenizedName *name, const char *brand, size_t from) {
    for (size_t first = from; first < name->tokens->count; first++) {
        ProductMention mention = mention_at(name, brand, first);
        if (mention.product)
            return mention;
    }
    return (ProductMention){0};
}
