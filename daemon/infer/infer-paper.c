#include "daemon/infer/infer-paper.h"

#include "base/text.h"
#include "daemon/infer/paper-range.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/paper-word.h"

/* An unknown product code has at least so many capitals, or one less if a number is joined to them. */
#define CODE_LETTERS_MIN 3
/* A shorter driver setting after a product is more likely the rest of another product's name. */
#define SETTING_TOKENS_MIN 2

/* A printer maker is the paper's brand only right in front of the paper's name or code: "SPR3000 Epson Premium
 * Luster", "SP1400 Epson PGPP". */
static bool is_maker_of_paper(const TokenizedName *name, size_t i, TokenRange paper) {
    if (i + 1 == paper.first && paper_range_strength(name, paper) >= STRENGTH_FINISH)
        return true;

    const char *maker = token_as(token_at(name->tokens, i), WORD_MAKER);
    return names_printer(name) && find_product_mention(name, maker, i + 1).range.first == i + 1;
}

static const char *find_brand(const TokenizedName *name, TokenRange paper) {
    for (size_t i = 0; i < name->tokens->count; i++) {
        const Token *token = token_at(name->tokens, i);
        const char *brand = token_as(token, WORD_BRAND);
        if (!brand || is_printer_token(name, i))
            continue;

        if (!token_as(token, WORD_MAKER) || is_maker_of_paper(name, i, paper))
            return brand;
    }
    return NULL;
}

static bool has_press_condition_word(const Tokens *tokens) {
    FOREACH (token, tokens)
        if (token_as(token, WORD_CONDITION))
            return true;
    return false;
}

/* A known word gets its standard spelling if it is written in one case ("BARYTA") or abbreviated ("Prem").
 * Otherwise it stays as it is written ("Lustre"). */
static const char *format_word(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    const char *standard = token_as(token, WORD_PAPER);
    if (!standard)
        return token_source(name, i);

    bool is_in_one_case = token->capitals || is_lower(*token->source);
    bool is_abbreviated = strlen(standard) > token->length + 1;
    if (is_in_one_case || is_abbreviated)
        return standard;
    return token_source(name, i);
}

static const char *format_words(const TokenizedName *name, TokenRange range) {
    Strings words = {0};
    for (size_t i = range.first; i < range.end; i++)
        LIST_PUSH(name->arena, &words, format_word(name, i));
    return strings_join(name->arena, &words, " ");
}

static bool has_only_void_words(const TokenizedName *name, size_t first, size_t end) {
    return first >= end || !*paper_words_key(name->arena, name->tokens, first, end);
}

/* Returns whether the paper's words end with the product, or go on with nothing but numbers, void words or the
 * driver setting. */
static bool ends_with_product(const TokenizedName *name, TokenRange words, ProductMention mention) {
    size_t product_end = mention.range.end;
    while (words.end > product_end && token_at(name->tokens, words.end - 1)->number)
        words.end--;
    if (has_only_void_words(name, product_end, words.end))
        return true;

    /* The name may say which words are the setting: "PhotoRag_BarytaSetting". */
    if (streq(token_at(name->tokens, words.end)->text, "setting"))
        return true;

    if (mention.product->of_printer_maker || !name->printer->maker)
        return false;

    /* "Photo Rag Velvet Fine Art" ends in a setting, but one word more makes another product: "Photo Rag
     * Matte". */
    TokenRange setting = find_product_mention(name, name->printer->maker, product_end).range;
    return setting.first == product_end && setting.end >= words.end &&
           range_length(setting) >= SETTING_TOKENS_MIN;
}

/* Returns whether a mentioned product is the paper that the profile is for, and not its driver setting or a
 * part of another paper's name. `words` is the range that looks like the paper's name. */
static bool is_profiled_paper(const TokenizedName *name, TokenRange words, ProductMention mention) {
    if (!mention.product)
        return false;

    bool overlaps = mention.range.end > words.first && mention.range.first < words.end;
    if (overlaps) {
        bool accounts_for_all_words = has_only_void_words(name, words.first, mention.range.first) &&
                                      ends_with_product(name, words, mention);
        bool reaches_beyond_words = mention.range.first < words.first || mention.range.end > words.end;
        return accounts_for_all_words && (reaches_beyond_words || paper_range_names_product(name, words));
    }

    /* Beside another paper's name, a printer maker's product is the driver setting: "Vellora Rag P900 VFA". */
    if (mention.product->of_printer_maker)
        return !paper_range_names_product(name, words);

    /* Another brand's product only gives way to a clear name in front of it. */
    return mention.range.first < words.first || paper_range_strength(name, words) < STRENGTH_FINISH;
}

/* Looks among the brand's products. Without a brand it looks for any code, and then among the printer maker's
 * products. */
static ProductMention find_profiled_product(const TokenizedName *name, TokenRange words) {
    if (name->names_press_condition)
        return (ProductMention){0};

    ProductMention mention = find_product_mention(name, name->brand, 0);
    if (is_profiled_paper(name, words, mention))
        return mention;
    if (name->brand || !name->printer->maker)
        return (ProductMention){0};

    mention = find_product_mention(name, name->printer->maker, 0);
    if (is_profiled_paper(name, words, mention))
        return mention;
    return (ProductMention){0};
}

/* The name of some products ends in the weight that tells them from related ones: "baryta310". */
static bool ends_in_weight(const TokenizedName *name, ProductMention mention) {
    const Token *last = token_at(name->tokens, mention.range.end - 1);
    return !mention.by_code && range_length(mention.range) > 1 && is_plausible_weight(token_number(last));
}

/* A printer maker's profile may be for two papers, each with a code and a quality: Canon's "GL2 SG2". */
static ProductMention find_second_paper(const TokenizedName *name, ProductMention first) {
    bool has_quality_number = token_at(name->tokens, first.range.end)->number;
    if (!first.by_code || !first.product->of_printer_maker || !has_quality_number)
        return (ProductMention){0};

    return find_product_mention(name, first.product->brand, first.range.end);
}

/* A name that is spelt out stays as it is written. Any other mention gives way to the registry's name and
 * brand: "PGPP" is Epson's "Premium Glossy Photo Paper". */
static InferredPaper paper_from_product(TokenizedName *name, TokenRange words, ProductMention mention) {
    InferredPaper paper = {.range = mention.range, .product = mention.product, .is_about_paper = true};

    bool is_spelt_out =
        !mention.by_code && mention.range.first >= words.first && mention.range.end <= words.end;
    if (is_spelt_out) {
        paper.text = format_words(name, mention.range);
    } else {
        paper.text = mention.product->name;
        name->brand = mention.product->brand;
    }

    /* The weight is left out of the range, so that it is read as any other. */
    if (ends_in_weight(name, mention))
        paper.range.end--;

    paper.second = find_second_paper(name, mention);
    return paper;
}

/* An unknown code starts with a few capitals ("IFA99"), or is a number right after the brand ("Orafol 210"). */
static bool starts_unknown_code(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (token->bracketed || is_printer_token(name, i))
        return false;

    if (token->number) {
        bool follows_brand = streq(token_as(token_at(name->tokens, i - 1), WORD_BRAND), name->brand);
        return follows_brand && !token_is_joined(token);
    }

    bool has_number = token_is_joined_number(token_at(name->tokens, i + 1));
    size_t min_length = has_number ? CODE_LETTERS_MIN - 1 : CODE_LETTERS_MIN;
    return !token->word && token->capitals && token->length >= min_length;
}

/* Some brands name only a product code, which the registry may not know: "Innova P900 IFA99". */
static void read_unknown_code(const TokenizedName *name, InferredPaper *paper) {
    for (size_t i = 0; i < name->tokens->count; i++) {
        if (!starts_unknown_code(name, i))
            continue;

        TokenRange code = {i, i + 1};
        while (token_is_joined(token_at(name->tokens, code.end)) || is_name_number(name, code.end))
            code.end++;

        paper->range = code;
        paper->text = range_source(name, code);
        return;
    }
}

static InferredPaper paper_from_words(const TokenizedName *name, TokenRange words) {
    if (paper_range_names_product(name, words))
        return (InferredPaper){.range = words, .text = format_words(name, words), .is_about_paper = true};

    InferredPaper paper = {.range = words,
                           .is_about_paper = paper_range_strength(name, words) >= STRENGTH_FINISH};
    if (name->brand)
        read_unknown_code(name, &paper);
    return paper;
}

/* After another brand's paper, one of the printer maker's papers is the driver setting: the "USFA" of "MOAB
 * Entrada Rag Bright P9000 USFA". */
static ProductMention find_driver_setting(const TokenizedName *name, const InferredPaper *paper) {
    bool is_printer_makers_paper = paper->product && paper->product->of_printer_maker;
    if (!paper->text || !name->printer->maker || is_printer_makers_paper)
        return (ProductMention){0};

    ProductMention setting = find_product_mention(name, name->printer->maker, paper->range.end);
    if (!setting.product || setting.by_code)
        return setting;

    /* A part of a longer name does not count: Canon has no "Enhanced Matte", which is not its "Matte". */
    bool has_word_before =
        setting.range.first > paper->range.end && continues_paper(name, setting.range.first - 1);
    if (has_word_before || continues_paper(name, setting.range.end))
        return (ProductMention){0};
    return setting;
}

InferredPaper infer_paper(TokenizedName *name) {
    TokenRange words = find_paper_range(name);
    name->brand = find_brand(name, words);
    name->names_press_condition = !name->brand && has_press_condition_word(name->tokens);

    InferredPaper paper;
    ProductMention mention = find_profiled_product(name, words);
    if (mention.product)
        paper = paper_from_product(name, words, mention);
    else
        paper = paper_from_words(name, words);

    paper.setting = find_driver_setting(name, &paper);
    return paper;
}
