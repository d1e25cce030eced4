/* The words of a paper's name, and how much each of them tells. */
#pragma once

#include "daemon/registry/tokens.h"

/* The values are the letters that stand for them in a normal form. */
typedef enum WordRarity {
    RARITY_VOID = 'v', /* comes and goes from one writing of a name to the next: "Photo", "Paper" */
    RARITY_WEAK = 'w',
    RARITY_COMMON = 'c',
    RARITY_FINISH = 'f',
    RARITY_RARE = 'r',
    RARITY_CODE = 'x', /* unknown, and no word by its looks: initials or a contraction */
    RARITY_NUMBER = 'n',
} WordRarity;

WordRarity paper_word_rarity(const Token *token);
/* The one spelling of all that mean the same. */
const char *paper_word_text(Arena *arena, const Token *token);
/* What all writings of these tokens share: their words that are not void, run together. */
const char *paper_words_key(Arena *arena, const Tokens *tokens, size_t first, size_t end);
