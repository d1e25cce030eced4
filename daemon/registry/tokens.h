/* Cuts the name of a profile, a printer or a paper into words and numbers, and looks up their meanings. */
#pragma once

#include "daemon/registry/vocabulary.h"

typedef struct Token {
    const char *text;   /* in lower case and without accents */
    const char *source; /* the token as it is written in the name; not terminated */
    size_t length;      /* the length of `source` */
    const Word *word;   /* NULL if the vocabulary does not have it */
    char before;        /* the separator in front; '\0' if it is joined to the previous token */
    bool number;
    bool capitals;  /* all its letters are capitals */
    bool bracketed; /* it stands within round or square brackets */
} Token;

typedef LIST(Token) Tokens;

/* Cuts at separators, digits and changes of case, finds known words inside run-together ones, and joins known
 * phrases: "ULTRAsemi-gloss" gives "ultra" and "semigloss". The tokens borrow from the text. */
Tokens tokenize(Arena *arena, const Vocabulary *vocabulary, const char *text);

/* Returns an empty token for a position past either end, so that rules can look around freely. That includes
 * position 0 - 1. */
const Token *token_at(const Tokens *tokens, size_t position);

/* Returns the text from token `first` to token `last`, both included, as it is written. */
const char *tokens_source(Arena *arena, const Tokens *tokens, size_t first, size_t last);

/* Returns the token's value, or 0 for a word or a very long number. */
uint32_t token_number(const Token *token);

/* Returns whether the number at this position is followed by "x" and a second one: "720x720", "13 x 19". */
bool is_pair_of_numbers(const Tokens *tokens, size_t position);

/* Returns what the token means as a word of this kind, or NULL if it is no such word. As a WORD_MAKER, "HPQ"
 * means "HP". */
static inline const char *token_as(const Token *token, WordKind kind) {
    return token->word ? token->word->meanings[kind] : NULL;
}

static inline bool token_is_unit(const Token *token) {
    return token_as(token, WORD_WEIGHT_UNIT) || token_as(token, WORD_OTHER_UNIT) ||
           token_as(token, WORD_RESOLUTION_UNIT);
}

/* Returns false for a number, and for the empty token past either end. */
static inline bool token_is_word(const Token *token) {
    return token->length > 0 && !token->number;
}

/* Returns whether the token follows the previous one without a separator. */
static inline bool token_is_joined(const Token *token) {
    return token->before == '\0';
}

/* Returns whether the token is a number like the 99 of "IFA99". */
static inline bool token_is_joined_number(const Token *token) {
    return token->number && token_is_joined(token);
}

static inline bool token_is_percentage(const Token *token) {
    return token->source[token->length] == '%';
}

/* Such a byte belongs to a letter of another script, since accents have been removed from tokens. */
static inline bool is_beyond_ascii(char byte) {
    return (uint8_t)byte >= 0x80;
}
