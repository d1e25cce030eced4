/* Gives each word of a paper's name its standard spelling, and says how well it identifies the paper. */
#pragma once

#include "daemon/registry/tokens.h"

/* An unknown word in capitals is taken for a code unless it has at least so many letters. */
#define CAPITAL_WORD_MIN 6

/* The values are the letters that stand for the rarities in a normal form. */
typedef enum WordRarity {
    RARITY_VOID = 'v',   /* often left out of a name: "Photo", "Paper" */
    RARITY_WEAK = 'w',   /* too common to show that a paper is meant: "Premium" */
    RARITY_COMMON = 'c', /* in the names of many makers' papers: "Baryta" */
    RARITY_FINISH = 'f', /* "Glossy" */
    RARITY_RARE = 'r',   /* any other word, known or not: "Entrada" */
    RARITY_CODE = 'x',   /* unknown, and by its looks initials or a contraction: "PSPP", "Qlty" */
    RARITY_NUMBER = 'n', /* "2", "II" */
} WordRarity;

WordRarity paper_word_rarity(const Token *token);

/* Returns the one spelling of all words that mean the same: "Lustre" gives "luster", and "Glanz" "glossy". */
const char *paper_word_text(Arena *arena, const Token *token);

/* Returns a key that all spellings of the tokens from `first` up to `end` share. It is their words that are not
 * void, run together: "Premium Lustre Photo Paper" gives "premiumluster". */
const char *paper_words_key(Arena *arena, const Tokens *tokens, size_t first, size_t end);
