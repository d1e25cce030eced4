#include "daemon/infer/paper-range.h"

#include "base/text.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/paper-word.h"

#define UNKNOWN_WORD_MIN 3
#define CODE_LENGTH_MIN 2
/* A contraction of this length is taken for a paper's word wherever it stands. */
#define LONE_CONTRACTION_MIN 5

static bool is_paper_word(const Token *token) {
    return token_as(token, WORD_PAPER) || token_as(token, WORD_FINISH);
}

/* Returns whether the token is not in the vocabulary but reads like a word. "Vellora" does, whereas the driver
 * code "PSGPP" and the "Abc" of "Abc12" do not. */
static bool is_unknown_word(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (token->word || !token_is_word(token) || token->bracketed)
        return false;

    const Token *next = token_at(name->tokens, i + 1);
    bool starts_code = token_is_joined_number(next) && !is_plausible_weight(token_number(next));
    if (starts_code)
        return false;

    size_t min_length = token->capitals ? CAPITAL_WORD_MIN : UNKNOWN_WORD_MIN;
    bool is_pronounceable = strpbrk(token->text, "aeiouy") || is_beyond_ascii(*token->text);
    return is_pronounceable && strlen(token->text) >= min_length;
}

bool is_name_number(const TokenizedName *name, size_t i) {
    return is_product_number(name, i) && !is_plausible_weight(token_number(token_at(name->tokens, i)));
}

static bool follows_paper_word_or_brand(const TokenizedName *name, size_t i) {
    if (is_printer_token(name, i - 1))
        return false;

    const Token *previous = token_at(name->tokens, i - 1);
    return is_paper_word(previous) || token_as(previous, WORD_BRAND) || is_unknown_word(name, i - 1);
}

/* Capitals tell a brand's products apart: one letter after a paper's word ("Canvas B"), or several in front of
 * a number ("Avery MPI 3000"). */
static bool is_variant_letters(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (token->word || !token->capitals || token->before != ' ' || !follows_paper_word_or_brand(name, i))
        return false;

    if (token->length > 1)
        return is_name_number(name, i + 1);
    return is_paper_word(token_at(name->tokens, i - 1)) && !token_is_joined(token_at(name->tokens, i + 1));
}

/* A number tells a brand's products apart: "Orajet 3164", "Avery MPI 3000". */
static bool is_variant_number(const TokenizedName *name, size_t i) {
    if (!is_name_number(name, i))
        return false;
    return follows_paper_word_or_brand(name, i) || is_variant_letters(name, i - 1);
}

/* Returns whether the token is initials or a contraction that belongs to a paper's name. */
static bool is_abbreviation_in_name(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (token->word || token->bracketed || token->length < CODE_LENGTH_MIN ||
        paper_word_rarity(token) != RARITY_CODE)
        return false;

    /* A long contraction needs no neighbour: "Mstrcls". */
    if (token->length >= LONE_CONTRACTION_MIN && !token->capitals)
        return true;

    /* It is attached to the previous word: "PaperHG255", "Paper-HG". */
    const Token *previous = token_at(name->tokens, i - 1);
    bool is_after_generic = token_as(previous, WORD_GENERIC);
    bool is_after_paper_word = !is_printer_token(name, i - 1) && (is_after_generic || is_paper_word(previous));
    if (is_after_paper_word && (token_is_joined(token) || (token->before == '-' && is_after_generic)))
        return true;

    const Token *next = token_at(name->tokens, i + 1);
    if (is_printer_token(name, i + 1) || !is_paper_word(next))
        return false;

    /* It is attached to the next word, as in "APLuster", or stands within the name: "Photo Qlty Inkjet". */
    if (token_is_joined(next))
        return true;
    return next->before == ' ' && (is_after_paper_word || token_as(previous, WORD_BRAND));
}

/* Some words count only in front of a paper's word: "Non Glossy", "RC Luster". */
static bool leads_to_paper_word(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    bool may_lead =
        token_as(token, WORD_NEGATION) || (token_as(token, WORD_VOID) && !token_as(token, WORD_NOISE));
    return may_lead && is_paper_word(token_at(name->tokens, i + 1));
}

bool continues_paper(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (is_printer_token(name, i) || token_as(token, WORD_INK) || token_as(token, WORD_QUALITY))
        return false;

    /* Papers have generations too: "Plus Glossy II". */
    bool is_generation = token_as(token, WORD_SUFFIX) && !token->bracketed;
    if (is_paper_word(token) || token_as(token, WORD_GENERIC) || is_generation)
        return true;

    return leads_to_paper_word(name, i) || is_unknown_word(name, i) || is_abbreviation_in_name(name, i) ||
           is_variant_number(name, i) || is_variant_letters(name, i);
}

static PaperWordStrength word_strength(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i);
    if (token_as(token, WORD_FINISH))
        return STRENGTH_FINISH;
    if (token_as(token, WORD_PAPER))
        return token_as(token, WORD_WEAK) ? STRENGTH_WEAK : STRENGTH_PRODUCT;
    if (is_unknown_word(name, i))
        return STRENGTH_UNKNOWN_WORD;
    return STRENGTH_NONE;
}

PaperWordStrength paper_range_strength(const TokenizedName *name, TokenRange range) {
    PaperWordStrength strongest = STRENGTH_NONE;

    for (size_t i = range.first; i < range.end; i++) {
        PaperWordStrength strength = word_strength(name, i);
        strongest = MAX(strongest, strength);
    }
    return strongest;
}

TokenRange find_paper_range(const TokenizedName *name) {
    TokenRange best = {0};
    PaperWordStrength best_strength = STRENGTH_NONE;

    for (size_t i = 0; i < name->tokens->count; i++) {
        /* No paper's name starts with a generation such as "Mark II". */
        const Token *token = token_at(name->tokens, i);
        if (token_as(token, WORD_SUFFIX) && !is_paper_word(token))
            continue;

        TokenRange range = {i, i};
        while (continues_paper(name, range.end))
            range.end++;

        PaperWordStrength strength = paper_range_strength(name, range);
        if (strength >= STRENGTH_FINISH)
            return range;
        if (strength > best_strength) {
            best = range;
            best_strength = strength;
        }
        i = range.end;
    }
    return best;
}

static size_t count_paper_words(const TokenizedName *name, TokenRange range) {
    size_t count = 0;
    for (size_t i = range.first; i < range.end; i++)
        if (is_paper_word(token_at(name->tokens, i)))
            count++;
    return count;
}

bool paper_range_names_product(const TokenizedName *name, TokenRange range) {
    PaperWordStrength strength = paper_range_strength(name, range);
    if (name->names_press_condition || strength == STRENGTH_NONE)
        return false;
    if (strength == STRENGTH_PRODUCT || name->brand)
        return true;

    /* "Premium Glossy" is a product, but "Glossy" alone is a finish. */
    if (strength == STRENGTH_FINISH && count_paper_words(name, range) > 1)
        return true;

    /* Beside a printer, "Vellora" and "Bright White" are products, but "Photo" alone is a driver's mode. */
    return names_printer(name) && (range_length(range) > 1 || strength == STRENGTH_UNKNOWN_WORD);
}
