/* Pairs the words of two names of papers, however each has shortened, joined or misspelt them. */
#pragma once

#include "base/span.h"
#include "daemon/registry/paper-word.h"

/* If a name has more words than this, the last PhraseWord holds all the remaining ones. */
#define PHRASE_WORDS_MAX 24

typedef struct PhraseWord {
    Span text;
    WordRarity rarity;
    bool paired; /* it has a partner in the other phrase */
} PhraseWord;

typedef struct Phrase {
    PhraseWord words[PHRASE_WORDS_MAX];
    size_t count;
} Phrase;

/* Makes a phrase from the fields PAPER_WORDS and PAPER_RARITIES of a normal form, which it borrows. */
void phrase_read(Span words, Span rarities, Phrase *ret);

/* Returns whether the phrases are the same apart from blanks and void words. */
bool phrases_equal(const Phrase *a, const Phrase *b);

/* Marks the words that have a partner in the other phrase. Returns how many of the pairs are guesses, that is
 * initials, contractions or misspellings. */
uint32_t phrases_align(Phrase *asked, Phrase *stated);
