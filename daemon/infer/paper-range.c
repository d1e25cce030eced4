#include "daemon/infer/paper-range.h"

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

bool is_name_number(const TokenizedName *name, size_t i) {
    return is_product_number(name, i) && !is_plausible_weight(token_number(token_at(name->tokens, i)));
}

/* "Orajet 3164", "Avery MPI 3000", "Canvas B" */
static bool tells_siblings_apart(const TokenizedName *name, size_t i) {
    const Token *token = token_at(name->tokens, i), *previous = token_at(name->tokens, i - 1);
    bool after_word = !is_printer_token(name, i - 1) &&
                      (is_paper_word(previous) || is_plain_word(name, i - 1) || token_as(previous, WORD_BRAND));
    if (token->number)
        return is_name_number(name, i) && (after_word || (!previous->word && !previous->number && i > 1 &&
                                                          tells_siblings_apart(name, i - 1)));
    if (token->word || !token->capitals || token->before != ' ' || !after_word)
        return false;
    return token->length == 1 ? token_at(name->tokens, i + 1)->before && is_paper_word(previous)
                              : is_name_number(name, i + 1);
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

bool continues_paper(const TokenizedName *name, size_t i) {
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

PaperWordStrength paper_range_strength(const TokenizedName *name, TokenRange range) {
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
TokenRange find_paper_range(const TokenizedName *name) {
    TokenRange best = {0};
    PaperWordStrength best_strength = STRENGTH_NONE;
    for (size_t i = 0; i < name->tokens->count && best_strength < STRENGTH_FINISH; i++) {
        TokenRange range = {i, i};
        if (token_as(token_at(name->tokens, i), WORD_SUFFIX) && !is_paper_word(token_at(name->tokens, i)))
            continue;
        while (continues_paper(name, range.end))
            range.end++;
        PaperWordStrength strength = paper_range_strength(name, range);
        if (strength > best_strength) {
            best = range;
            best_strength = strength;
        }
        i = range.end;
    }
    return best;
}

bool paper_range_names_product(const TokenizedName *name, TokenRange range) {
    PaperWordStrength strength = paper_range_strength(name, range);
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
