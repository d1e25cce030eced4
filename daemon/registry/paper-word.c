#include "daemon/registry/paper-word.h"

#include "base/text.h"

#define WORD_LENGTH_MIN 3

typedef struct FinishSpelling {
    const char *code;
    const char *word;
} FinishSpelling;

/* All words for one of these finishes, in any language, are the same word in a paper's name. */
static const FinishSpelling finish_spellings[] = {{"gl", "glossy"}, {"hg", "highgloss"}, {"mt", "matte"}};

/* A code is very short ("hg"), has no vowel after its first letter ("Qlty"), or is a few capitals ("USFA"). */
static bool looks_like_code(const Token *token) {
    if (is_beyond_ascii(*token->text))
        return false;

    size_t length = strlen(token->text);
    if (length < WORD_LENGTH_MIN)
        return true;

    bool has_vowel = strpbrk(token->text + 1, "aeiou");
    return !has_vowel || (token->capitals && length < CAPITAL_WORD_MIN);
}

/* Returns the digit for a Roman numeral, so that "Baryta II" equals "baryta2", or else NULL. */
static const char *digit_of_roman_numeral(const Token *token) {
    if (streq(token->text, "ii"))
        return "2";
    if (streq(token->text, "iii"))
        return "3";
    return NULL;
}

WordRarity paper_word_rarity(const Token *token) {
    if (token->number || digit_of_roman_numeral(token))
        return RARITY_NUMBER;
    if (token_as(token, WORD_VOID) || token_as(token, WORD_GENERIC))
        return RARITY_VOID;
    if (token_as(token, WORD_FINISH))
        return RARITY_FINISH;
    if (token_as(token, WORD_COMMON))
        return RARITY_COMMON;
    if (token_as(token, WORD_WEAK))
        return RARITY_WEAK;
    if (!token_as(token, WORD_PAPER) && looks_like_code(token))
        return RARITY_CODE;
    return RARITY_RARE;
}

const char *paper_word_text(Arena *arena, const Token *token) {
    for (size_t i = 0; i < ELEMENTSOF(finish_spellings); i++)
        if (streq(token_as(token, WORD_FINISH), finish_spellings[i].code))
            return finish_spellings[i].word;

    const char *standard_spelling = token_as(token, WORD_PAPER);
    if (standard_spelling)
        return text_squash(arena, standard_spelling);

    return text_or(digit_of_roman_numeral(token), token->text);
}

const char *paper_words_key(Arena *arena, const Tokens *tokens, size_t first, size_t end) {
    Strings words = {0};

    for (size_t i = first; i < end; i++) {
        const Token *token = token_at(tokens, i);
        if (paper_word_rarity(token) != RARITY_VOID)
            LIST_PUSH(arena, &words, paper_word_text(arena, token));
    }
    return strings_join(arena, &words, "");
}
