#include "daemon/infer/infer-paper.h"

#include "base/text.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/paper-word.h"

#define WORD_LETTERS_MIN 5

static bool is_paper_word(const Token *token) {
    return token_as(token, WORD_PAPER) || token_as(token, WORD_FINISH);
}

/* An unknown word that reads like one, as "Moenkopi" does and the driver code "PSGPP" does not. */
static bool is_plain_word(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i), *next = token_at(name->tokens, i + 1);
    bool coded = next->number && !next->before && !is_plausible_weight(token_number(next));
    return token_is_word(token) && !token->word && !token->bracketed && !coded &&
           strlen(token->text) >= (token->capitals ? 6U : 3U) &&
           (strpbrk(token->text, "aeiouy") || (uint8_t)*token->text >= 0x80);
}

static bool is_own_number(const TokenizedName *name, size_t i) {
    return is_product_number(name, i) && !is_plausible_weight(token_number(token_at(name->tokens, i)));
}

/* "Orajet 3164", "Avery MPI 3000", "Canvas B" */
static bool tells_siblings_apart(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i), *previous = token_at(name->tokens, i - 1);
    bool after_word = !is_printer_token(name, i - 1) &&
                      (is_paper_word(previous) || is_plain_word(name, i - 1) || token_as(previous, WORD_BRAND));
    if (token->number)
        return is_own_number(name, i) && (after_word || (!previous->word && !previous->number && i > 1 &&
                                                         tells_siblings_apart(name, i - 1)));
    if (token->word || !token->capitals || token->before != ' ' || !after_word)
        return false;
    return token->length == 1 ? token_at(name->tokens, i + 1)->before && is_paper_word(previous)
                              : is_own_number(name, i + 1);
}

/* Initials and contractions among a paper's words: "APLuster", "PaperHG255", "Photo Qlty Inkjet". */
static bool is_code_within(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i), *previous = token_at(name->tokens, i - 1),
                *next = token_at(name->tokens, i + 1);
    if (token->word || token->bracketed || paper_word_rarity(token) != RARITY_CODE || token->length < 2)
        return false;
    if (token->length >= WORD_LETTERS_MIN && !token->capitals)
        return true;
    bool after =
             !is_printer_token(name, i - 1) && (is_paper_word(previous) || token_as(previous, WORD_GENERIC)),
         before = !is_printer_token(name, i + 1) && is_paper_word(next);
    return (after && (!token->before || (token->before == '-' && token_as(previous, WORD_GENERIC)))) ||
           (before && !next->before) ||
           (before && next->before == ' ' && (after || token_as(previous, WORD_BRAND)));
}

static bool continues_paper(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (is_printer_token(name, i) || token_as(token, WORD_INK) || token_as(token, WORD_QUALITY))
        return false;
    bool leads_on =
        token_as(token, WORD_NEGATION) || (token_as(token, WORD_VOID) && !token_as(token, WORD_NOISE));
    return is_paper_word(token) || token_as(token, WORD_GENERIC) ||
           (leads_on && is_paper_word(token_at(name->tokens, i + 1))) || is_plain_word(name, i) ||
           is_code_within(name, i) || tells_siblings_apart(name, i) ||
           (token_as(token, WORD_SUFFIX) && !token->bracketed);
}

typedef enum PaperWordStrength {
    STRENGTH_NONE,
    STRENGTH_WEAK,
    STRENGTH_PLAIN,
    STRENGTH_FINISH,
    STRENGTH_PRODUCT,
} PaperWordStrength;

static PaperWordStrength strength_of(const TokenizedName *name, TokenRange range) {
    PaperWordStrength strength = STRENGTH_NONE;
    for (size_t i = range.first; i < range.end; i++) {
        const Token *token = token_at(name->tokens, i);
        PaperWordStrength own = STRENGTH_NONE;
        if (token_as(token, WORD_FINISH))
            own = STRENGTH_FINISH;
        else if (token_as(token, WORD_PAPER))
            own = token_as(token, WORD_WEAK) ? STRENGTH_WEAK : STRENGTH_PRODUCT;
        else if (is_plain_word(name, i))
            own = STRENGTH_PLAIN;
        strength = MAX(strength, own);
    }
    return strength;
}

/* The first run of words that clearly tells of a paper. A later one is the driver setting to print it with. */
static TokenRange find_paper(const TokenizedName *name) {
    TokenRange best = {0};
    PaperWordStrength best_strength = STRENGTH_NONE;
    for (size_t i = 0; i < name->tokens->count && best_strength < STRENGTH_FINISH; i++) {
        TokenRange range = {i, i};
        if (token_as(token_at(name->tokens, i), WORD_SUFFIX) && !is_paper_word(token_at(name->tokens, i)))
            continue;
        while (continues_paper(name, range.end))
            range.end++;
        PaperWordStrength strength = strength_of(name, range);
        if (strength > best_strength) {
            best = range;
            best_strength = strength;
        }
        i = range.end;
    }
    return best;
}

static bool names_product(const TokenizedName *name, TokenRange range) {
    PaperWordStrength strength = strength_of(name, range);
    bool printer = name->printer->models.count > 0;
    size_t known = 0;
    for (size_t i = range.first; i < range.end; i++)
        known += is_paper_word(token_at(name->tokens, i));
    if (name->names_press_condition || strength == STRENGTH_NONE)
        return false;
    if (strength == STRENGTH_PRODUCT || name->brand)
        return true;
    /* A finish alone is a finish, and "Photo" alone a driver mode. */
    return (strength == STRENGTH_FINISH && known > 1) ||
           (printer && (range.end - range.first > 1 || strength == STRENGTH_PLAIN));
}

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
        while (!token_at(name->tokens, paper->range.end)->before || is_own_number(name, paper->range.end))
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
             (i + 1 == paper.first && strength_of(name, paper) > STRENGTH_PLAIN)))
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
               (names_product(name, run) || mention.range.end > run.end || mention.range.first < run.first);
    if (!mention.product->of_printer_maker)
        return mention.range.first < run.first || strength_of(name, run) < STRENGTH_FINISH;
    return !names_product(name, run);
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
    InferredPaper paper = {.range = find_paper(name)};
    find_brand(name, paper.range);
    if (names_product(name, paper.range))
        paper.text = write_words(name, paper.range);
    paper.is_about_paper = paper.text || strength_of(name, paper.range) >= STRENGTH_FINISH;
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
