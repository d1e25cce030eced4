#include "daemon/infer/infer-paper.h"

#include "base/text.h"
#include "daemon/infer/paper-range.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/paper-word.h"

static const char *write_words(const TokenizedName *name, TokenRange range) {
    Strings words = {0};
    for (size_t i = range.first; i < range.end; i++) {
        const Token *token = token_at(name->tokens, i);
        const char *known = token_as(token, WORD_PAPER),
                   *written = tokens_source(name->arena, name->tokens, i, i);
        LIST_PUSH(name->arena, &words,
                  known && (token->capitals || is_lower(*written) || strlen(known) > token->length + 1)
                      ? known
                      : written);
    }
    return strings_join(name->arena, &words, " ");
}

/* Some makers name only a product code: "Innova ... IFA99". */
static void read_unknown_code(const TokenizedName *name, InferredPaper *paper) {
    for (size_t i = 0; name->brand && !paper->text && i < name->tokens->count; i++) {
        const Token *token = token_at(name->tokens, i);
        bool numbered = token_at(name->tokens, i + 1)->number && !token_at(name->tokens, i + 1)->before;
        bool code = token->number ? streq(token_as(token_at(name->tokens, i - 1), WORD_BRAND), name->brand) &&
                                        token->before
                                  : !token->word && token->capitals && token->length >= 3U - numbered;
        if (is_printer_token(name, i) || !code || token->bracketed)
            continue;
        paper->range = (TokenRange){i, i + 1};
        while (!token_at(name->tokens, paper->range.end)->before || is_name_number(name, paper->range.end))
            paper->range.end++;
        paper->text = tokens_source(name->arena, name->tokens, i, paper->range.end - 1);
    }
}

static void find_brand(TokenizedName *name, TokenRange paper) {
    for (size_t i = 0; i < name->tokens->count; i++) {
        const Token *token = &name->tokens->items[i];
        name->names_press_condition |= token_as(token, WORD_CONDITION) != NULL;
        /* A printer maker is the paper's brand only right in front of the paper's name or code. */
        bool before_code = token_as(token, WORD_MAKER) && !is_printer_token(name, i) &&
                           name->printer->models.count > 0 &&
                           find_product_mention(name, token_as(token, WORD_MAKER), i + 1).range.first == i + 1;
        if (!name->brand && !is_printer_token(name, i) &&
            (!token_as(token, WORD_MAKER) || before_code ||
             (i + 1 == paper.first && paper_range_strength(name, paper) > STRENGTH_PLAIN)))
            name->brand = token_as(token, WORD_BRAND);
    }
    name->names_press_condition &= !name->brand;
}

static bool is_void(const TokenizedName *name, size_t first, size_t end) {
    return first >= end || !*paper_words_key(name->arena, name->tokens, first, end);
}

/* Whether the run of words goes on after the product with nothing but the driver setting. */
static bool ends_with(const TokenizedName *name, TokenRange run, ProductMention mention) {
    while (run.end > mention.range.end && token_at(name->tokens, run.end - 1)->number)
        run.end--;
    if (is_void(name, mention.range.end, run.end) || streq(token_at(name->tokens, run.end)->text, "setting"))
        return true;
    if (mention.product->of_printer_maker || !name->printer->maker)
        return false;
    /* One word more makes another product: Photo Rag Baryta. */
    TokenRange setting = find_product_mention(name, name->printer->maker, mention.range.end).range;
    return setting.first == mention.range.end && setting.end >= MAX(run.end, setting.first + 2);
}

static bool is_the_paper(const TokenizedName *name, TokenRange run, ProductMention mention) {
    if (!mention.product)
        return false;
    if (mention.range.end > run.first && mention.range.first < run.end)
        return is_void(name, run.first, mention.range.first) && ends_with(name, run, mention) &&
               (paper_range_names_product(name, run) || mention.range.end > run.end ||
                mention.range.first < run.first);
    if (!mention.product->of_printer_maker)
        return mention.range.first < run.first || paper_range_strength(name, run) < STRENGTH_FINISH;
    return !paper_range_names_product(name, run);
}

static void find_product(TokenizedName *name, InferredPaper *paper) {
    const char *maker = name->printer->maker;
    ProductMention mention = find_product_mention(name, name->brand, 0);
    if (!name->brand && !is_the_paper(name, paper->range, mention) && maker)
        mention = find_product_mention(name, maker, 0);
    if (name->names_press_condition || !is_the_paper(name, paper->range, mention))
        return;
    /* A name that is spelt out stays as it is written. */
    bool as_written =
        !mention.by_code && mention.range.first >= paper->range.first && mention.range.end <= paper->range.end;
    *paper = (InferredPaper){.range = mention.range,
                             .text = as_written ? write_words(name, mention.range) : mention.product->name,
                             .product = mention.product,
                             .is_about_paper = true};
    /* "baryta310" is told from its sisters by its weight, which is read as any other. */
    paper->range.end -= !mention.by_code && mention.range.end > mention.range.first + 1 &&
                        is_plausible_weight(token_number(token_at(name->tokens, mention.range.end - 1)));
    if (!as_written)
        name->brand = mention.product->brand;
    /* Canon's "GL2 SG2". */
    if (mention.by_code && mention.product->of_printer_maker &&
        token_at(name->tokens, mention.range.end)->number)
        paper->second = find_product_mention(name, mention.product->brand, mention.range.end);
}

InferredPaper infer_paper(TokenizedName *name) {
    InferredPaper paper = {.range = find_paper_range(name)};
    find_brand(name, paper.range);
    if (paper_range_names_product(name, paper.range))
        paper.text = write_words(name, paper.range);
    paper.is_about_paper = paper.text || paper_range_strength(name, paper.range) >= STRENGTH_FINISH;
    find_product(name, &paper);
    read_unknown_code(name, &paper);
    if (paper.text && name->printer->maker && !(paper.product && paper.product->of_printer_maker))
        paper.setting = find_product_mention(name, name->printer->maker, paper.range.end);
    /* Canon has no "Enhanced Matte", which is not its "Matte". */
    TokenRange setting = paper.setting.range;
    if (paper.setting.product && !paper.setting.by_code &&
        ((setting.first > paper.range.end && continues_paper(name, setting.first - 1)) ||
         continues_paper(name, setting.end)))
        paper.setting = (ProductMention){0};
    return paper;
}
