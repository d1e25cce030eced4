/* Pairs the words of two names of papers, however each has shortened, joined or misspelt them. */
#pragma once

#include "base/span.h"
#include "daemon/registry/paper-word.h"

/* Of a longer name, the last of these holds all the rest. */
#define PHRASE_WORDS_MAX 24

typedef struct PhraseWord {
    Span text;
    WordRarity rarity;
    bool paired;
} PhraseWord;

typedef struct Phrase {
    PhraseWord words[PHRASE_WORDS_MAX];
    size_t count;
} Phrase;

/* From the fields of a normal form. */
void phrase_read(Span words, Span rarities, Phrase *ret);
/* Whether they are the same but for blanks and void words. */
bool phrases_equal(const Phrase *a, const Phrase *b);
/* Sets `paired`, and returns how many of the pairs are guesses. */
uint32_t phrases_align(Phrase *asked, Phrase *stated);
