#include "daemon/registry/paper-word.h"

#include "base/text.h"

#define CAPITAL_WORD_MIN 6

static bool looks_like_code(const Token *token) {
    size_t length = strlen(token->text);
    if ((uint8_t)*token->text >= 0x80)
        return false;
    return length <= 2 || !strpbrk(token->text + 1, "aeiou") || (token->capitals && length < CAPITAL_WORD_MIN);
}

/* "Baryta II" is "baryta2". */
static const char *edition_of(const Token *token) {
    return streq(token->text, "ii") ? "2" : streq(token->text, "iii") ? "3" : NULL;
}

WordRarity paper_word_rarity(const Token *token) {
    if (token->number || edition_of(token))
        return RARITY_NUMBER;
    if (token_as(token, WORD_VOID) || token_as(token, WORD_GENERIC))
        return RARITY_VOID;
    if (token_as(token, WORD_FINISH))
        return RARITY_FINISH;
    if (token_as(token, WORD_COMMON))
        return RARITY_COMMON;
    if (token_as(token, WORD_WEAK))
        return RARITY_WEAK;
    return !token_as(token, WORD_PAPER) && looks_like_code(token) ? RARITY_CODE : RARITY_RARE;
}

const char *paper_word_text(Arena *arena, const Token *token) {
    static const struct {
        const char *code, *word;
    } finishes[] = {{"gl", "glossy"}, {"hg", "highgloss"}, {"mt", "matte"}};
    for (size_t i = 0; i < ELEMENTSOF(finishes); i++)
        if (streq(token_as(token, WORD_FINISH), finishes[i].code))
            return finishes[i].word;
    if (token_as(token, WORD_PAPER))
        return text_squash(arena, token_as(token, WORD_PAPER));
    return text_or(edition_of(token), token->text);
}

const char *paper_words_key(Arena *arena, const Tokens *tokens, size_t first, size_t end) {
    Strings words = {0};
    for (size_t i = first; i < end; i++)
        if (paper_word_rarity(token_at(tokens, i)) != RARITY_VOID)
            LIST_PUSH(arena, &words, paper_word_text(arena, token_at(tokens, i)));
    return strings_join(arena, &words, "");
}
